import { expect, it } from 'vitest';
import { STRATEGIES } from '../../lib/engine/strategies/table.ts';
import { useGuidon } from '../support/guidon.ts';
import { field, press, save, saveDespite, sees } from './chromium.ts';
import { CODE, fill, useEditing } from './editing.ts';

const edit = useEditing(useGuidon());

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

it('saves every kind of strategy as its form shows it', async () => {
  expect(Object.keys(FORMS).sort()).toEqual([...STRATEGIES.keys()].sort());
  const { page, group, stored } = await edit();
  for (const [index, [name, [typed]]] of Object.entries(FORMS).entries()) {
    if (index > 0) await press(page, 'Add strategy');
    await fill(group(`Strategy ${index + 1}`), { Kind: { value: name }, ...typed });
  }
  await saveDespite(page, 'server SDKs will no longer agree');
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
  await saveDespite(page, /byTenant/);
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
  await saveDespite(page, /dependencies\[0\].*"x"/);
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
  const preview = page.waitForResponse(/dryRun=true/);
  await save(page);
  expect((await preview).status()).toBe(200);
  expected.strategies[0].parameters.userIds.push('c');
  expected.strategies[0].constraints[0].values.push('3');
  expect(await stored()).toEqual(expected);
});

it('keeps the draft and names the cause when the server refuses it', async () => {
  const { page, group, stored } = await edit();
  await press(page, 'Add constraint');
  await fill(page, { Field: 'email', Operator: { value: 'REGEX' }, Value: '(' });
  await press(page, 'Save');
  await sees(page.getByRole('alert'), 'constraints[0]');
  await sees(group('constraint 1'), 'constraints[0]');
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
