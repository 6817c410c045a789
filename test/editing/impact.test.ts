import { beforeEach, describe, expect, test } from 'vitest';
import { editSet } from '../../lib/editing/edit-set.ts';
import { reachChangeText } from '../../lib/editing/reach-wording.ts';
import { systemActor } from '../../lib/store/log.ts';
import { among, canary, featuresOf, forSegment, on, put, segment, storedFlag } from '../release/sets.ts';
import { useGuidon } from '../support/guidon.ts';
import { codesOf, F, flexible, holders, LATER, START, staff } from './edits.ts';

const guidon = useGuidon();
const told = ({ reach }) => reach.map((change) => `${change.widens ? '! ' : ''}${reachChangeText(change)}`);
const replace = (set, features) => set.put(`/set/${set.name}`, { features }, { headers: { 'if-match': '*' } });
const split = ['a', 'b'].map((name) => ({ name, weight: 500 }));

beforeEach(() => {
  guidon.time.now = START;
});

describe('editSet', () => {
  test('needs no request, and records who and why', async () => {
    const set = await guidon.newSet({ flags: [on('f', staff)] });
    const record = (await guidon.services.store.catalog.log.load()).content.sets.get(set.name);
    const request = { set: record, by: systemActor('worker'), reason: 'a test', action: 'open', now: START };
    const open = (draft) => {
      const flag = draft.flags.get('f');
      draft.flags.set('f', { ...flag, strategies: [{ ...flag.strategies[0], name: 'default', parameters: {} }] });
    };
    await expect(editSet(guidon.services, { ...request, ifRevision: [0] }, open)).rejects.toMatchObject({
      code: 'stale_revision',
      subject: { kind: 'set', name: set.name },
    });
    await expect(editSet(guidon.services, { ...request, strict: true }, open)).rejects.toMatchObject({
      code: 'strict_warnings',
    });
    const { snapshot, reach, warnings } = await editSet(guidon.services, { ...request, ifRevision: [1] }, open);
    expect([snapshot.revision, told({ reach })]).toEqual([2, ['! "f": selected users → everybody']]);
    expect(warnings).toMatchObject([
      { code: 'targeting_lost', subject: { kind: 'flag', name: 'f' }, path: 'strategies' },
    ]);
    const [entry] = (await set.get('/api/admin/history')).body.entries;
    expect(entry).toMatchObject({ actor: 'worker', by: { kind: 'system', name: 'worker' }, reason: 'a test' });
  });

  test('refuses with a code, a subject and a path, in every dialect', async () => {
    const set = await guidon.newSet({ flags: [on('f'), { ...on('child'), dependencies: [{ feature: 'f' }] }] });
    const about = { code: 'flag_in_use', subject: { kind: 'flag', name: 'child' }, path: 'dependencies' };
    for (const { body } of [
      await set.delete(F),
      await set.delete('/api/features/f'),
      await replace(set, { child: {} }),
    ]) {
      expect(body).toMatchObject(about);
    }
  });
});

describe("a first rollout of a flag that Unleash's SDKs can run", () => {
  const rollOut = async (set) => {
    const answer = await set.put(`${F}/rollout`, { percentage: 99 });
    return [(await storedFlag(set, 'f')).strategies[0].name, codesOf(answer)];
  };
  const hashOf = async (set) => (await set.get(`${F}/ramp`)).body.newRolloutHash;

  test('warns that they no longer can', async () => {
    const set = await guidon.newSet({ flags: [on('f')] });
    await set.post('/api/frontend/client/metrics', { bucket: { toggles: { f: { yes: 1 } } } });
    expect([await hashOf(set), ...(await rollOut(set))]).toEqual(['canary', 'canary', ['no_longer_portable']]);
  });

  test('follows the setting of the set, without a warning, until that is taken away', async () => {
    const set = await guidon.newSet({ flags: [on('f'), on('g', flexible(5))], rolloutHash: 'canary' });
    expect(await rollOut(set)).toEqual(['canary', []]);
    expect((await set.patch(`/set/${set.name}`, { public: true })).body.rolloutHash).toBe('canary');
    expect((await set.patch(`/set/${set.name}`, { rolloutHash: null })).body.rolloutHash).toBeUndefined();
    expect(await hashOf(set)).toBe('unleash');
  });

  test.each([
    ['the set says so', (set) => set.patch(`/set/${set.name}`, { rolloutHash: 'unleash' })],
    ['the set has such a rollout', (set) => set.seed([on('g', flexible(5))])],
    ['a server SDK has registered', (set) => set.post('/api/client/register', { appName: 'shop' })],
    ['a server SDK has reported', (set) => set.post('/api/client/metrics', { bucket: { toggles: {} } })],
  ])("takes Unleash's hash if %s", async (_, prepare) => {
    const set = await guidon.newSet({ flags: [on('f')] });
    await prepare(set);
    expect([await hashOf(set), ...(await rollOut(set))]).toEqual(['unleash', 'flexibleRollout', []]);
  });

  test('warns of a child that they can no longer run either', async () => {
    const set = await guidon.newSet({ flags: [on('f'), { ...on('child'), dependencies: [{ feature: 'f' }] }] });
    const { findings } = (await set.put(`${F}/rollout`, { percentage: 99 })).body;
    expect(findings.map(({ subject }) => subject.name)).toEqual(['child', 'f']);
  });
});

describe('users who change places', () => {
  test('are told of when a promotion brings another hash', async () => {
    const source = await guidon.newSet({ flags: [on('f', flexible(50))] });
    const target = await guidon.newSet({ flags: [on('f', canary(50))] });
    const answer = await target.post('/api/admin/diff', { source: source.name });
    expect([told(answer.body), codesOf(answer)]).toEqual([['"f": 50%, with users changing places'], ['users_move']]);
  });

  test.each([
    ['salt', canary(50), { name: 'canary', parameters: { percentage: 50, salt: 'x' } }],
    ['group', flexible(50), flexible(60, { groupId: 'other' })],
    ['stickiness', flexible(50), flexible(50, { stickiness: 'sessionId' })],
    ['random draw', flexible(50), flexible(50, { stickiness: 'random' })],
    ['hash, at a lower share', canary(50), flexible(20)],
  ])('are told of for another %s', async (_, before, after) => {
    const set = await guidon.newSet({ flags: [on('f', before)] });
    const answer = await set.put(F, { strategies: [after] });
    expect([codesOf(answer), answer.headers.get('x-reach')]).toEqual([['users_move'], '{"flags":["f"],"omitted":0}']);
  });

  test("are told of through Izanami's routes", async () => {
    const set = await guidon.newSet({ flags: [on('f', canary(50))] });
    const feature = { enabled: true, activationStrategy: 'PERCENTAGE', parameters: { percentage: 50 } };
    expect(JSON.parse((await set.put('/api/features/f', feature)).headers.get('x-warning'))).toContain('another hash');
  });

  test('are told of for variants under another name', async () => {
    const set = await guidon.newSet({ flags: [{ ...on('f'), variants: split }] });
    expect(codesOf(await set.patch('/api/features/f', [{ op: 'replace', path: '/id', value: 'g' }]))).toEqual([
      'variants_move',
    ]);
  });

  test.each([
    ['order', { variants: split.toReversed() }],
    ['stickiness', { variants: split.map((variant) => ({ ...variant, stickiness: 'sessionId' })) }],
  ])('are told of for variants in another %s', async (_, change) => {
    const set = await guidon.newSet({ flags: [{ ...on('f'), variants: split }] });
    expect(codesOf(await set.put(F, change))).toEqual(['variants_move']);
  });

  test.each([flexible(50), { name: 'izanamiPercentage', parameters: { percentage: 50 } }])(
    'there are none when Flipper raises $name',
    async (strategy) => {
      const set = await guidon.newSet({ flags: [on('f', strategy)] });
      const had = await holders(set, START);
      expect(codesOf(await replace(set, { f: { pctUsers: 0.6 } }))).toEqual([]);
      const has = await holders(set, START);
      expect([has.length > had.length, had.filter((user) => !has.includes(user))]).toEqual([true, []]);
      expect((await set.get(`/set/${set.name}`)).body.features.f.pctUsers).toBe(0.6);
    },
  );
});

describe('lost targeting', () => {
  const limited = { name: 'default', constraints: among('ada') };
  const dated = { name: 'releaseDate', parameters: { at: LATER } };

  test.each([
    ['no strategies', [staff], []],
    ['no constraints', [limited], [{ name: 'default' }]],
    ['a rule for all beside the list', [staff], [staff, { name: 'default' }]],
    ['a rollout freed of its constraint', [{ ...canary(50), constraints: among('ada', 'bob') }], [canary(50)]],
    ['a list turned into 100%', [staff], [canary(100)]],
    ['a rollout turned into default', [canary(10)], []],
    ['a date taken out', [dated], []],
  ])('is warned of: %s', async (_, before, strategies) => {
    const set = await guidon.newSet({ flags: [on('f', ...before)] });
    expect(codesOf(await set.put(F, { strategies }))).toContain('targeting_lost');
  });

  test('is warned of for each flag of an emptied segment', async () => {
    const set = await guidon.newSet();
    await put(set, { segments: [segment(1, 's', 'ada')], features: [forSegment('f', 1), forSegment('g', 1)] });
    const answer = await set.put('/api/admin/segments/1', { constraints: [] });
    expect(JSON.parse(answer.headers.get('x-warning'))).toMatch(/"f" loses .* goes to everybody\. \(and \d more\)/);
    expect(JSON.parse(answer.headers.get('x-reach')).flags).toEqual(['f', 'g']);
  });

  test("is warned of through Flipper, Izanami and a parent's removal", async () => {
    const flags = [
      on('f', staff),
      on('g', staff),
      on('h', staff),
      { ...on('child'), dependencies: [{ feature: 'h' }] },
    ];
    const set = await guidon.newSet({ flags });
    for (const answer of [
      await replace(set, { f: { pctUsers: 1 }, g: {}, h: {}, child: {} }),
      await set.put('/api/features/g', { enabled: true, activationStrategy: 'NO_STRATEGY' }),
      await set.put('/api/admin/features/child', { dependencies: [] }),
    ]) {
      expect(codesOf(answer)).toEqual(['targeting_lost']);
    }
  });

  test.each([
    ['a raised percentage', [staff, canary(10)], [staff, canary(100)]],
    ['an earlier date', [dated], [{ name: 'releaseDate', parameters: { at: '2020-01-01T00:00:00Z' } }]],
    ['a longer list', [staff], [{ name: 'userWithId', parameters: { userIds: 'ada,bob' } }]],
  ])('is not seen in %s', async (_, before, strategies) => {
    const set = await guidon.newSet({ flags: [on('f', ...before)] });
    expect(codesOf(await set.put(F, { strategies }))).toEqual([]);
  });
});

describe('a dependent flag', () => {
  const child = (dependency = {}) => ({ ...on('child'), dependencies: [{ feature: 'f', ...dependency }] });

  test.each([
    ['its parent gains a parent', child(), { dependencies: [{ feature: 'top' }] }],
    [
      'the variant that it needs is renamed',
      child({ variants: ['a'] }),
      { variants: [{ name: 'x', weight: 500 }, split[1]] },
    ],
    ['its parent is switched off', child(), { enabled: false }],
  ])('is said to go off when %s', async (_, flag, change) => {
    const set = await guidon.newSet({ flags: [on('top'), { ...on('f'), variants: split }, flag] });
    const { headers } = await set.put(F, change);
    expect(JSON.parse(headers.get('x-warning'))).toContain('"child" goes off for everybody');
  });

  test('is said to come on when its parent is switched off', async () => {
    const set = await guidon.newSet({ flags: [on('f'), child({ enabled: false })] });
    const answer = await set.put(`${F}/enabled`, { enabled: false });
    expect([codesOf(answer), told(answer.body)[0]]).toEqual([['dependent_on'], '! "child": nobody → everybody']);
  });
});

describe('a flag that is switched off', () => {
  const requestToggle = { versions: 1, defaultVersion: 1, overridable: true };
  const pin = (set, alias_id: string, isOn: boolean) =>
    set.post(`/set/${set.name}/aliases`, { alias_id, overrides: { f: isOn } });
  const through = (alias: string) => featuresOf({ ...guidon, name: alias }, 'ada');

  test('names who still gets it', async () => {
    const set = await guidon.newSet({ flags: [{ ...on('f'), requestToggle }] });
    await pin(set, 'shows-it', true);
    await pin(set, 'hides-it', false);
    const { body } = await set.put(`${F}/enabled`, { enabled: false });
    expect(told(body)).toEqual([
      '"f" is switched off: everybody → nobody, except through the alias "shows-it" and the toggle header',
    ]);
    expect(body.warnings).toEqual([expect.stringMatching(/"shows-it".*X-Knora-Feature-Toggles/)]);
  });

  test('names those who still get its child', async () => {
    const set = await guidon.newSet({ flags: [on('f'), { ...on('child'), dependencies: [{ feature: 'f' }] }] });
    await pin(set, 'with-child', true);
    const { body } = await set.put(`${F}/enabled`, { enabled: false });
    expect([told(body)[0], await through('with-child')]).toEqual([
      '"child": everybody → nobody, except through the alias "with-child"',
      ['child', 'f'],
    ]);
  });

  test('names them at 0% and on its return from the archive too', async () => {
    const set = await guidon.newSet({ flags: [on('f', canary(5))] });
    await pin(set, 'keeps-it', true);
    expect(codesOf(await set.put(`${F}/rollout`, { percentage: 0 }))).toEqual(['still_served']);
    expect(codesOf(await set.delete(F))).toEqual([]);
    expect(codesOf(await set.post('/api/admin/archive/revive/f'))).toEqual(['still_served']);
  });

  test.each([
    ['deleted', (set) => set.delete('/api/features/f')],
    ['renamed', (set) => set.patch('/api/features/f', [{ op: 'replace', path: '/id', value: 'g' }])],
    ['restored away', (set) => set.post('/api/admin/restore', { revision: 0 })],
  ])('is not served by the pin of a flag of its name that was %s', async (way, remove) => {
    const set = await guidon.newSet({ flags: [{ name: 'f' }] });
    const alias = way.replace(' ', '-');
    await pin(set, alias, true);
    expect(codesOf(await remove(set))).toContain('pins_removed');
    await set.post('/api/admin/features', { name: 'f' });
    await set.post('/api/admin/restore', { revision: 1 });
    expect(await through(alias)).toEqual([]);
    expect((await set.get('/api/admin/aliases')).body.aliases[0].overrides).toEqual({});

    guidon.time.now += 1;
    await set.delete(`/alias/${alias}`);
    await pin(set, alias, true);
    expect(await through(alias)).toEqual(['f']);
  });

  test('is not served by a pin that an earlier release left behind', async () => {
    const set = await guidon.newSet({ flags: [{ name: 'f' }] });
    await pin(set, 'left-behind', true);
    await set.edit((draft) => draft.flags.delete('f'));
    await set.post('/api/admin/features', { name: 'f' });
    expect(await through('left-behind')).toEqual([]);
  });

  test('stays off when Flipper takes it out of the archive', async () => {
    const set = await guidon.newSet({ flags: [{ ...on('f', staff), archived: true }] });
    await replace(set, { f: {} });
    expect(await storedFlag(set, 'f')).toMatchObject({ archived: false, enabled: false });
  });

  test('runs no script on the way', async () => {
    const script = { name: 'script', parameters: { script: 'function enabled(c, yes) { yes(); }' } };
    const scripted = { ...on('scripted', script), requestToggle };
    const child = { ...on('child'), requestToggle, dependencies: [{ feature: 'scripted' }] };
    const set = await guidon.newSet({ flags: [{ ...on('f'), requestToggle }, scripted, child] });
    const toggles = ({ headers }) => headers.get('x-knora-feature-toggles');
    expect(toggles(await set.put(`${F}/enabled`, { enabled: false }))).toBe('f=off');
    expect(toggles(await set.post(`${F}/toggle/off`))).toBe('f=off');
    expect(toggles(await set.get(F))).toBe('child:1=on,f=off,scripted:1=on');
  });
});

describe('a set', () => {
  test("lists a flag whose patterns lose room to another flag's", async () => {
    const heavy = (name: string) =>
      on(name, {
        name: 'default',
        constraints: [{ contextName: 'userId', operator: 'REGEX', value: `^u|${name}${'[a-z]{1000}'.repeat(9)}` }],
      });
    const set = await guidon.newSet({ flags: [heavy('f')] });
    const user = 'u'.repeat(500);
    expect(await featuresOf(set, user)).toEqual(['f']);
    const { reach } = await put(set, { features: [heavy('g')] });
    expect([await featuresOf(set, user), reach.map(({ name }) => name)]).toEqual([[], ['g', 'f']]);
  });

  test('warns of the flags that a new time zone moves, and of no other', async () => {
    const hours = (more = {}) => ({ name: 'hourRange', parameters: { start: '9:00', end: '17:00', ...more } });
    const set = await guidon.newSet({ flags: [on('f', hours()), on('zoned', hours({ timeZone: 'UTC' })), on('g')] });
    const move = (query = '') => set.patch(`/set/${set.name}${query}`, { timeZone: 'Asia/Tokyo' });
    expect(told((await move('?dryRun=true')).body)).toEqual(['"f": everybody → nobody']);
    expect(await featuresOf(set, 'ada')).toContain('f');
    const answer = await move();
    expect([answer.headers.get('x-warning-codes'), answer.body.warnings.length]).toEqual(['hours_shift', 1]);
    expect(await featuresOf(set, 'ada')).not.toContain('f');
  });

  test("sends Flipper's UI the ETag for its next save", async () => {
    const set = await guidon.newSet();
    let etag = (await set.get(`/set/${set.name}`)).headers.get('etag');
    for (const pctUsers of [0.1, 0.2, 0.3]) {
      const answer = await set.put(
        `/set/${set.name}`,
        { features: { f: { pctUsers } } },
        { headers: { 'if-match': etag } },
      );
      etag = answer.headers.get('etag');
      expect([answer.status, etag]).toEqual([200, `"${answer.body.ETag}"`]);
    }
  });
});

describe('an edit that changes no verdict', () => {
  test.each([
    ['a description', on('f', canary(50)), { description: 'new' }],
    ['a title, and a number as text', on('f', canary(50)), { strategies: [{ ...canary('50'), title: 'Half' }] }],
    ['another order', on('f', staff, canary(50)), { strategies: [canary(50), staff] }],
    ['100% for default', on('f'), { strategies: [canary(100)] }],
    ['another hash at 0%', on('f', canary(0)), { strategies: [flexible(0)] }],
    ['another hash while it is off', { name: 'f', strategies: [canary(50)] }, { strategies: [flexible(50)] }],
    ['lost targeting while it is off', { name: 'f', strategies: [staff] }, { strategies: [{ name: 'default' }] }],
  ])('has no reach and no warning: %s', async (_, flag, change) => {
    const set = await guidon.newSet({ flags: [flag] });
    const answer = await set.put(F, change);
    expect([(await set.stored()).revision, answer.headers.get('x-reach'), codesOf(answer)]).toEqual([2, null, []]);
  });
});

describe('a rollout with no group', () => {
  const groupless = { name: 'flexibleRollout', parameters: { rollout: 50 } };

  test("gets its flag's name if it is new, so that two flags reach different users", async () => {
    const set = await guidon.newSet();
    for (const name of ['f', 'g']) await set.post('/api/admin/features', on(name, groupless));
    expect((await storedFlag(set, 'g')).strategies[0].parameters.groupId).toBe('g');
    expect(await holders(set, START, 'f')).not.toEqual(await holders(set, START, 'g'));
    await set.put(F, { strategies: [groupless] });
    expect((await set.stored()).revision).toBe(2);
  });

  test('keeps its users if it is stored so', async () => {
    const set = await guidon.newSet({ flags: [on('f', groupless)] });
    const had = await holders(set, START);
    await set.put(F, { strategies: [{ ...groupless, parameters: { rollout: 60 } }] });
    expect(await holders(set, START)).toEqual(expect.arrayContaining(had));
  });
});

test('a pctUsers that rounds to nobody is warned of', async () => {
  expect(codesOf(await replace(await guidon.newSet(), { f: { pctUsers: 0.004 } }))).toEqual(['fraction']);
});

test("the frontend API reads OFREP's name for the user, and a list with brackets", async () => {
  const unblocked = {
    name: 'default',
    constraints: [{ contextName: 'groups', operator: 'NOT_IN', values: ['blocked'] }],
  };
  const set = await guidon.newSet({ flags: [on('f', staff), on('g', unblocked)] });
  const names = ({ body }) => body.toggles.map(({ name }) => name);
  expect(names(await set.post('/api/frontend', { context: { targetingKey: 'ada' } }))).toEqual(['f', 'g']);
  for (const name of ['groups[]', 'properties[groups][]'])
    expect(names(await set.get(`/api/frontend?${name}=blocked`))).toEqual([]);
});

test.each([
  [canary(0.1), 1],
  [flexible(0.5), 0],
])('the true share of %j is shown', async (strategy, share) => {
  const set = await guidon.newSet({ flags: [on('f', strategy)] });
  expect((await set.get(`${F}/ramp`)).body.percentage).toBe(share);
  expect((await set.get(`/set/${set.name}`)).body.features.f.pctUsers).toBe(share / 100);
});
