import { expect, it } from 'vitest';
import { STRATEGIES } from '../../lib/flags/strategies/table.ts';
import { useGuidon } from '../support/guidon.ts';
import { addEntries, field, follow, goTo, press, save, sees, useChromium } from './chromium.ts';

const guidon = useGuidon();
const { open } = useChromium(guidon);

async function edit(fields = {}, view = 'flags/f') {
  const set = await guidon.newSet({ flags: [{ name: 'f', ...fields }, { name: 'parent' }] });
  await set.post('/api/admin/segments', { name: 'staff', constraints: [] });
  await set.post('/api/scripts', { id: 'shared', source: CODE });
  const page = await open(`sets/${set.name}/${view}`);
  const content = async () => (await set.stored()).content;
  const group = (name: string) => page.getByRole('group', { name, exact: true });
  return { set, page, group, content, stored: async () => (await content()).flags.get('f') };
}

const CODE = 'function enabled(context, enabled) { enabled(); }';

/** For each strategy: what is typed, by label, and the parameters that it must give. The browser is in Paris. */
const FORMS = {
  default: [{}, {}],
  flexibleRollout: [
    { Percentage: '12', 'Sticks to': 'team', Group: 'g' },
    { rollout: '12', stickiness: 'team', groupId: 'g' },
  ],
  userWithId: [{ 'User ids': ['ada', 'bob, cy'] }, { userIds: 'ada,bob,cy' }],
  ActiveForUserWithId: [{ 'User ids': ['ada'] }, { userIdList: 'ada' }],
  remoteAddress: [{ Addresses: ['10.0.0.0/8'] }, { IPs: '10.0.0.0/8' }],
  applicationHostname: [{ Hosts: ['web-1'] }, { hostNames: 'web-1' }],
  gradualRolloutUserId: [{ Percentage: '1' }, { percentage: 1, groupId: 'f' }],
  gradualRolloutSessionId: [
    { Percentage: '2', Group: 's' },
    { percentage: 2, groupId: 's' },
  ],
  gradualRolloutRandom: [{ Percentage: '3' }, { percentage: 3 }],
  GradualRolloutRandom: [{ Percentage: '4' }, { percentage: 4 }],
  canary: [
    { Percentage: '5.5', Salt: 'pepper' },
    { percentage: 5.5, salt: 'pepper' },
  ],
  izanamiPercentage: [{ Percentage: '6' }, { percentage: 6 }],
  releaseDate: [{ From: '2031-07-01T09:00' }, { at: '2031-07-01T07:00:00.000Z' }],
  dateRange: [
    { From: '2031-01-01T09:00', Until: '2031-02-01T00:00' },
    { from: '2031-01-01T08:00:00.000Z', to: '2031-01-31T23:00:00.000Z' },
  ],
  hourRange: [
    { Start: '22:00', End: '6:00', 'Time zone': { value: 'Asia/Tokyo' } },
    { start: '22:00', end: '6:00', timeZone: 'Asia/Tokyo' },
  ],
  script: [{ Code: CODE }, { type: 'javascript', script: CODE }],
  globalScript: [{ Script: { value: 'shared' } }, { ref: 'shared' }],
};

async function fill(scope, entries) {
  for (const [label, value] of Object.entries(entries)) {
    const control = typeof value === 'boolean' ? scope.getByRole('checkbox', { name: label }) : field(scope, label);
    if (typeof value === 'boolean') await control.setChecked(value);
    else if (typeof value === 'string') await control.fill(value);
    else if (Array.isArray(value)) await addEntries(control, ...value);
    else await control.selectOption(value);
  }
}

it('saves every kind of strategy as its form shows it', async () => {
  expect(Object.keys(FORMS).sort()).toEqual([...STRATEGIES.keys()].sort());
  const { page, group, stored } = await edit();
  for (const [index, [name, [typed]]] of Object.entries(FORMS).entries()) {
    if (index > 0) await press(page, 'Add strategy');
    await fill(group(`Strategy ${index + 1}`), { Kind: { value: name }, ...typed });
  }
  await save(page);
  expect((await stored()).strategies.map(({ name, parameters }) => [name, parameters])).toEqual(
    Object.entries(FORMS).map(([name, [, parameters]]) => [name, parameters]),
  );
  await page.reload();
  expect(await field(group('Strategy 13'), 'From').inputValue()).toBe('2031-07-01T09:00');
});

it("saves a custom strategy, and shows the server's warning about it", async () => {
  const { page, stored } = await edit();
  await fill(page, { Kind: { value: 'custom' }, 'Strategy name': 'byTenant', 'New parameter': '__proto__' });
  await press(page, 'Add parameter');
  await field(page, '__proto__').fill('acme');
  await save(page);
  await sees(page.getByRole('log'), /byTenant/);
  const [{ name, parameters }] = (await stored()).strategies;
  expect([name, JSON.stringify(parameters)]).toEqual(['byTenant', '{"__proto__":"acme"}']);
});

it("saves constraints, segments, a strategy's own variants and the order of strategies", async () => {
  const { page, group, stored } = await edit({
    strategies: [{ name: 'default' }, { name: 'canary', parameters: { percentage: 1 } }],
  });
  const first = group('Strategy 1');
  const constraints = [
    { Field: 'email', Operator: { value: 'STR_ENDS_WITH' }, Values: ['@a.example'], Invert: true, 'Ignore case': true },
    { Field: 'version', Operator: { value: 'SEMVER_GTE' }, Value: '2.0.0' },
    { Operator: { value: 'DATE_BEFORE' }, Value: '2031-01-01T01:00' },
  ];
  for (const [index, typed] of constraints.entries()) {
    await press(first, 'Add constraint');
    await fill(group(`constraint ${index + 1}`), typed);
  }
  await first.getByText('Title, variants').click();
  await press(first, 'Add variant');
  await fill(first, { 'Only in staff': true, Title: 'Insiders', Disabled: true, Name: 'blue' });
  await press(page, 'Move strategy 1 down');
  await save(page);
  expect((await stored()).strategies[1]).toEqual({
    ...{ name: 'default', title: 'Insiders', disabled: true, parameters: {}, segments: [1] },
    variants: [{ name: 'blue', weight: 500 }],
    constraints: [
      {
        contextName: 'email',
        operator: 'STR_ENDS_WITH',
        values: ['@a.example'],
        inverted: true,
        caseInsensitive: true,
      },
      { contextName: 'version', operator: 'SEMVER_GTE', value: '2.0.0' },
      { contextName: 'currentTime', operator: 'DATE_BEFORE', value: '2031-01-01T00:00:00.000Z' },
    ],
  });
});

it('saves variants, dependencies, tags and a request toggle, and clears them again', async () => {
  const { page, group, stored } = await edit();
  const plain = await stored();
  for (const _ of [1, 2]) await press(page.getByRole('region', { name: 'Variants' }), 'Add variant');
  await press(group('variant 1'), 'Add override');
  await fill(group('variant 1'), {
    Name: 'a',
    'Payload type': { value: 'json' },
    Payload: '{"n":1}',
    'Is one of': ['ada'],
  });
  await fill(group('variant 2'), { Name: 'b' });
  await page.getByLabel('Weight').last().fill('100');
  await press(page, 'Add dependency');
  await fill(page, {
    'Parent flag': 'parent',
    'With a variant among': ['x'],
    'Variants stick to': 'team',
    Tags: ['web'],
  });
  await fill(page, { Type: { value: 'experiment' }, Project: 'shop', Expires: '2031-01-01T01:00', Stale: true });
  await fill(page, { 'OpenFeature value': { value: 'object' }, 'Impression data': true, 'Request toggle': true });
  await fill(page, { Versions: '3', 'Default version': '2', Overridable: true });
  await save(page);
  const overrides = [{ contextName: 'userId', values: ['ada'] }];
  expect(await stored()).toEqual({
    ...plain,
    ...{ type: 'experiment', project: 'shop', stale: true, impressionData: true, valueType: 'object' },
    expiresAt: '2031-01-01T00:00:00.000Z',
    tags: [{ type: 'simple', value: 'web' }],
    dependencies: [{ feature: 'parent', variants: ['x'] }],
    requestToggle: { versions: 3, defaultVersion: 2, overridable: true },
    variants: [
      { name: 'a', weight: 500, stickiness: 'team', payload: { type: 'json', value: '{"n":1}' }, overrides },
      { name: 'b', weight: 100, stickiness: 'team' },
    ],
  });

  await fill(page, { Expires: '', 'OpenFeature value': { value: 'boolean' }, 'Request toggle': false });
  for (const name of ['Remove web', 'Remove dependency 1', 'Remove variant 2', 'Remove variant 1'])
    await press(page, name);
  await save(page);
  expect(await stored()).toEqual({ ...plain, type: 'experiment', project: 'shop', stale: true, impressionData: true });
});

it('changes nothing but what was edited, however odd the rest is', async () => {
  const { page, group, stored } = await edit({
    type: 'home-made',
    expiresAt: '2031-01-01T00:00:07.123+05:30',
    tags: [{ type: 'team', value: 'a,b' }],
    variants: [{ name: 'v', weight: 7, weightType: 'fix', payload: { type: 'yaml', value: ' a:\r\n' } }],
    strategies: [
      {
        name: 'userWithId',
        parameters: { userIds: ['a,b'], extra: { deep: [1, null] } },
        constraints: [{ contextName: 'x', operator: 'FUTURE', values: [' 1,2 '], value: 'unread' }],
        segments: [99],
      },
    ],
  });
  const expected = structuredClone(await stored());
  await fill(group('Strategy 1'), { 'User ids': ['c'], Values: ['3'] });
  await save(page);
  expected.strategies[0].parameters.userIds.push('c');
  expected.strategies[0].constraints[0].values.push('3');
  expect(await stored()).toEqual(expected);
});

it('keeps the draft and names the cause when the server refuses it', async () => {
  const { page, stored } = await edit();
  await press(page, 'Add constraint');
  await fill(page, { Field: 'email', Operator: { value: 'REGEX' }, Value: '(' });
  await press(page, 'Save');
  await sees(page.getByRole('alert'), 'constraints[0]');
  await field(page, 'Value').fill('(a)');
  await save(page);
  expect((await stored()).strategies[0].constraints[0].value).toBe('(a)');
});

it('unfolds a field that is left empty, rather than refusing without a word', async () => {
  const { page, group } = await edit();
  await page.getByText('Title, variants').click();
  await press(group('Strategy 1'), 'Add variant');
  await page.getByText('Title, variants').click();
  await press(page, 'Save');
  expect(await field(page, 'Name').isVisible()).toBe(true);
});

it('creates, edits and deletes a segment and a global script', async () => {
  const { page, content } = await edit({}, 'segments');
  await press(page, 'New segment');
  await field(page, 'Name').fill('beta');
  await press(page, 'Create segment');
  await press(page, 'Add constraint');
  await fill(page, { Field: 'userId', Values: ['ada'] });
  await save(page);
  expect((await content()).segments.get('2').constraints).toEqual([
    { contextName: 'userId', operator: 'IN', values: ['ada'] },
  ]);
  await press(page, 'Delete');
  await press(page, 'Delete segment');
  await sees(page, 'Deleted beta.');

  await follow(page, 'Scripts');
  await press(page, 'New script');
  await field(page, 'Name').fill('mine');
  await press(page, 'Create script');
  await fill(page, { Title: 'Mine', Code: CODE });
  await save(page);
  expect((await content()).scripts.get('mine')).toMatchObject({ name: 'Mine', source: { script: CODE } });
  await press(page, 'Delete');
  await press(page, 'Delete script');
  await sees(page, 'Deleted mine.');
  const { segments, scripts } = await content();
  expect([...segments.keys(), ...scripts.keys()]).toEqual(['1', 'shared']);
});

it('plans, pauses, resumes and aborts a ramp', async () => {
  const { set, page, group } = await edit({}, 'flags/f/ramp');
  const state = async () => (await set.get('/api/admin/features/f/ramp')).body;
  await press(page, 'Plan a ramp');
  await fill(group('step 2'), { Percentage: '30', From: '2099-07-01T09:00' });
  await fill(group('step 3'), { From: '2099-07-04T09:00' });
  await field(page, 'Time zone').selectOption('Europe/London');
  await press(page, 'Start ramp');
  await sees(page, 'The ramp is running, at 5%');
  expect((await state()).ramp.steps[1]).toEqual({ percentage: 30, at: '2099-07-01T08:00:00.000Z', state: 'scheduled' });
  await press(page, 'Pause');
  await sees(page, 'The ramp is paused, at 5%');
  await press(page, 'Resume');
  await press(page, 'Resume ramp');
  await sees(page, 'The ramp is running, at 5%');
  await press(page, 'Abort');
  await press(page, 'Abort ramp');
  await sees(page, 'No ramp');
  expect(await state()).toEqual({ name: 'f', enabled: true, percentage: 0 });
});

it('archives and revives a flag, and explains it as it was before', async () => {
  const constraints = [{ contextName: 'plan', operator: 'IN', values: ['pro'] }];
  const { page, stored } = await edit({ enabled: true, strategies: [{ name: 'default', constraints }] });
  await press(page, 'Archive');
  await press(page.getByRole('dialog'), 'Archive');
  await sees(page, 'Archived f.');
  await follow(page, 'Archive');
  await press(page, 'Revive f');
  await sees(page, 'The archive is empty');
  expect(await stored()).toMatchObject({ archived: false, enabled: false });

  await follow(page, 'Explain');
  await press(page, 'Add context field');
  await fill(page, { 'User id': 'ada', Flag: 'f', Revision: '1', Field: 'plan', Value: 'pro' });
  await press(page, 'Explain');
  await page.reload();
  await sees(page, /On because/);
});

it("saves an alias's pins and expiry, a key, and a set's settings, and deletes the set", async () => {
  const { set, page } = await edit({}, 'aliases');
  await press(page, 'New alias');
  await press(page, 'Add pin');
  await fill(page, { Name: 'preview', Expires: '2099-01-01T01:00', Flag: 'f' });
  await press(page, 'Create alias');
  await sees(page, 'f pinned on');
  expect((await set.get('/api/admin/aliases')).body.aliases).toMatchObject([
    { alias_id: 'preview', overrides: { f: true }, expiresAt: '2099-01-01T00:00:00.000Z' },
  ]);

  await follow(page, 'Keys');
  await press(page, 'New key');
  await press(page, 'Remove *');
  await fill(page.getByRole('dialog'), { Name: 'ci', Role: { value: 'write' }, Sets: ['shop-*'] });
  await press(page, 'Create key');
  const key = await page.locator('.secret code').innerText();
  expect((await guidon.get('/api/admin/me', { key })).body).toMatchObject({
    name: 'ci',
    role: 'write',
    sets: ['shop-*'],
  });
  for (const name of ['Done', 'Revoke ci', 'Revoke key']) await press(page, name);
  await sees(page, 'Revoked ci.');
  expect((await guidon.get('/api/admin/me', { key })).status).toBe(401);

  const settings = async () => (await guidon.get('/api/admin/sets')).body.sets.find(({ name }) => name === set.name);
  await goTo(page, `sets/${set.name}/settings`);
  await fill(page, { 'Time zone': { value: 'Asia/Tokyo' }, Public: true });
  await press(page, 'Save');
  await expect.poll(settings).toMatchObject({ public: true, timeZone: 'Asia/Tokyo' });
  await press(page, 'Delete…');
  expect(await page.getByRole('button', { name: 'Delete set' }).isDisabled()).toBe(true);
  await page.getByLabel('to confirm').fill(set.name);
  await press(page, 'Delete set');
  await expect.poll(settings).toBeUndefined();
});
