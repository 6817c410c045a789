import fc from 'fast-check';
import { beforeEach, describe, expect, test } from 'vitest';
import { stringify } from 'yaml';
import { reachChangeText } from '../../lib/editing/reach-wording.ts';
import { compileSet, evaluate } from '../../lib/engine/index.ts';
import { emptySet } from '../../lib/model/content.ts';
import { expandRamps, foldRamps } from '../../lib/model/ramp-forms.ts';
import { flagSchema } from '../../lib/model/schemas.ts';
import { among, canary, on, put, storedFlag } from '../release/sets.ts';
import { useGuidon } from '../support/guidon.ts';
import { codesOf, F, flexible, holders, LATER, START, staff, USERS } from './edits.ts';

const guidon = useGuidon();
const END = Date.parse(LATER);
const steps = [{ percentage: 30 }, { percentage: 100, at: LATER }];
const from = (value: string) => ({ contextName: 'currentTime', operator: 'DATE_AFTER', value });

async function ramped(flag: object = on('f', flexible(1)), plan: object[] = steps) {
  const set = await guidon.newSet({ flags: [flag] });
  expect((await set.put(`${F}/ramp`, { steps: plan })).status).toBe(200);
  return set;
}

beforeEach(() => {
  guidon.time.now = START;
});

describe('a ramp', () => {
  test.each([
    ['without titles', (strategies) => strategies.map(({ title, ...strategy }) => strategy)],
    ['with other titles', (strategies) => strategies.map((strategy, n) => ({ ...strategy, title: `Wave ${n}` }))],
    ['in another order', (strategies) => strategies.toReversed()],
    ['around another rule', (strategies) => strategies.toSpliced(2, 0, staff)],
    ['without its rollout', (strategies) => strategies.slice(1)],
  ])('that is written back %s is still one, and a rollout of 0 ends it', async (_, rewrite) => {
    const set = await ramped();
    await set.put(F, { strategies: rewrite((await set.get(F)).body.strategies) });
    expect((await set.post(`${F}/ramp/pause?dryRun=true`)).body.ramp).toMatchObject({
      state: 'paused',
      percentage: 30,
    });
    expect((await set.put(`${F}/rollout`, { percentage: 0 })).body.percentage).toBe(0);
    expect([await holders(set, START), await holders(set, END)]).toEqual([[], []]);
  });

  test('is not made by a title', async () => {
    const titled = { ...canary(50), title: 'Ramp step', constraints: [...among('ada'), from(LATER)] };
    const set = await guidon.newSet();
    await put(set, { features: [on('f', canary(5), titled)] });
    expect((await set.get(`${F}/ramp`)).body.ramp).toBeUndefined();
  });

  test('is stored once, however long its list of users', async () => {
    const ids = Array.from({ length: 700 }, (_, n) => `${n}`.padStart(36, 'u'));
    const plan = Array.from({ length: 10 }, (_, n) => ({
      percentage: 10 * (n + 1),
      at: new Date(END + n).toISOString(),
    }));
    const set = await ramped(on('f', { ...flexible(1), constraints: among(...ids) }), plan);
    expect(JSON.stringify(await storedFlag(set, 'f')).split(ids[0])).toHaveLength(2);
    const { body } = await set.get(F);
    expect([body.strategies.length, (await set.put(F, body)).status, (await set.stored()).revision]).toEqual([
      11, 200, 2,
    ]);
  });

  test('draws once for a caller with no id', async () => {
    const set = await ramped(
      undefined,
      [10, 20, 30, 40, 50].map((percentage, n) => ({ percentage, at: new Date(START + n).toISOString() })),
    );
    const compiled = compileSet((await set.stored()).content, 'UTC');
    const passing = Array.from({ length: 100 }, (_, n) => n).filter((n) => {
      const draws = [(n + 0.5) / 100];
      return evaluate(compiled, compiled.flags, { context: {}, now: END, random: () => draws.pop() ?? 0 })[0].on;
    });
    expect(passing).toHaveLength(50);
  });

  test('is exported short on request, and both forms plan no change', async () => {
    const set = await ramped({ name: 'f', strategies: [flexible(20)] });
    await set.post(`${F}/ramp/pause`);
    const [long, short] = await Promise.all(
      ['', '?ramps=short'].map(async (query) => (await set.get(`/api/admin/state/export${query}`)).body),
    );
    expect(long.features[0].strategies.map(({ title, ramp }) => [title, ramp])).toEqual([
      [undefined, undefined],
      ['Ramp step', undefined],
      ['Ramp step', undefined],
    ]);
    const written = [
      { percentage: 30, at: new Date(START).toISOString() },
      { percentage: 100, at: LATER, paused: true },
    ];
    expect(short.features[0].strategies.map(({ ramp }) => ramp)).toEqual([{ steps: written, wasOffAt: 20 }]);
    for (const document of [long, short]) expect((await put(set, document)).changes).toEqual([]);
  });

  test('needs a rollout to stand on', async () => {
    const set = await guidon.newSet();
    const { status, body } = await set.post(
      '/api/admin/features',
      on('f', { name: 'default', ramp: { steps: [steps[1]] } }),
    );
    expect([status, body.code, body.path]).toEqual([400, 'invalid_ramp', 'strategies[0].ramp']);
  });

  test('leaves the paths of other strategies as they were written', async () => {
    const set = await ramped();
    const { body } = await set.put(F, { strategies: [...(await set.get(F)).body.strategies, canary(101)] });
    expect(body.path).toBe('strategies[3].parameters.percentage');
  });

  test.each([
    ['a list of users', [staff]],
    ['no rules', []],
    ['0%', [canary(0)]],
  ])('that is aborted leaves a flag off that was off with %s', async (_, strategies) => {
    const set = await ramped({ name: 'f', strategies });
    await set.put(F, (await set.get(F)).body);
    expect((await set.post(`${F}/ramp/abort`)).body).toMatchObject({ enabled: false, percentage: 0 });
  });

  test('is a plain rollout to Flipper once it has finished', async () => {
    const set = await ramped(on('f', canary(1)), [{ percentage: 60, at: LATER }]);
    const shown = async () => (await set.get(`/set/${set.name}`)).body.features;
    expect((await shown()).f.pctUsers).toBeUndefined();
    guidon.time.now = END;
    expect((await shown()).f.pctUsers).toBe(0.6);
    await set.put(`/set/${set.name}`, { features: await shown() }, { headers: { 'if-match': '2' } });
    expect((await set.stored()).revision).toBe(2);
  });
});

describe('the long form', () => {
  const edited = async (set, change) => set.put(F, { strategies: change((await set.get(F)).body.strategies) });
  const narrowed = (strategy) => ({ ...strategy, constraints: [...among('ada', 'bob'), ...strategy.constraints] });

  test.each([[[0, 1]], [[2]], [[1]], [[1, 2]]])(
    'is refused if only the strategies %j get another audience',
    async (places) => {
      const answer = await edited(await ramped(), (all) =>
        all.map((each, place) => (places.includes(place) ? narrowed(each) : each)),
      );
      expect([answer.status, answer.body.code]).toEqual([409, 'ramp_out_of_line']);
    },
  );

  test.each([
    ['another audience for all of it', (all) => all.map(narrowed), []],
    ['a step dropped', (all) => all.slice(0, 2), ['ramp_ended']],
    ['a step freed of its date', (all) => all.with(2, { ...all[2], constraints: [] }), ['ramp_ended']],
    ['a start lowered under a step', (all) => all.with(0, flexible(0)), ['ramp_keeps_time']],
  ])('is taken with %s', async (_, change, codes) => {
    const answer = await edited(await ramped(), change);
    expect([answer.status, codesOf(answer).filter((code) => code.startsWith('ramp_'))]).toEqual([200, codes]);
  });

  test('has an index for each step, by which a rollout sets that step alone', async () => {
    const set = await ramped();
    const { body } = await set.put(`${F}/rollout`, { percentage: 60, strategy: 2 });
    expect([body.percentage, body.ramp.steps.at(-1)]).toEqual([30, { percentage: 60, at: LATER, state: 'scheduled' }]);
    expect((await set.put(`${F}/ramp`, { steps, strategy: 2 })).body.code).toBe('ramp_in_the_way');
  });
});

describe.each(['1.0.0', '5.0.0'])('what an SDK of the specification %s gets', (specification) => {
  const served = async (set) =>
    (await set.get('/api/client/features', { headers: { 'unleash-client-spec': specification } })).body;
  const only = (operator: string, contextName: string, value: string) =>
    guidon.newSet({ flags: [on('f', { name: 'default', constraints: [{ contextName, operator, value }] })] });

  test.each([
    ['a canary ramp', () => ramped(on('f', canary(10)))],
    ['a ramp whose group is not ASCII', () => ramped(on('f', flexible(10, { groupId: 'grün' })))],
    [
      'a paused ramp',
      async () => {
        const set = await ramped();
        await set.post(`${F}/ramp/pause`);
        return set;
      },
    ],
    ['a date in a field', () => only('DATE_AFTER', 'joined', '2025-01-01')],
    ['a least version', () => only('SEMVER_GTE', 'version', '1.0.0')],
  ])('of %s can come back as YAML, or with another rule, and the stored strategy stays', async (_, make) => {
    const set = await make();
    const { strategies } = await storedFlag(set, 'f');
    const answer = await served(set);
    await set.post('/api/admin/state/import', stringify(answer));
    expect((await storedFlag(set, 'f')).strategies).toEqual(strategies);
    await set.put(F, { strategies: [...answer.features[0].strategies, staff] });
    expect((await storedFlag(set, 'f')).strategies).toEqual([...strategies, expect.objectContaining(staff)]);
  });
});

test('an abort does not switch off a flag that was on before its ramp was promoted to it', async () => {
  const source = await ramped({ name: 'f' });
  const target = await guidon.newSet({ flags: [on('f', staff)] });
  const diff = async () => (await target.post('/api/admin/diff', { source: source.name })).body;
  await target.post('/api/admin/promote', { source: source.name, preview: (await diff()).preview });
  expect((await diff()).changes).toEqual([]);
  expect((await target.post(`${F}/ramp/abort`)).body.enabled).toBe(true);
});

describe('a step that is set going as a side effect', () => {
  test('is in the reach and in a warning when a pause is undone', async () => {
    const set = await ramped();
    const running = (await set.get(F)).body;
    await set.post(`${F}/ramp/pause`);
    const answer = await set.post('/api/admin/restore?dryRun=true', { revision: 2 });
    expect(answer.body.reach.map((change) => [change.widens, reachChangeText(change)])).toEqual([
      [true, `"f": still 30%; from ${LATER}, 30% → everybody`],
    ]);
    expect([codesOf(answer), codesOf(await set.put(F, running))]).toEqual([['step_scheduled'], ['step_scheduled']]);
  });

  test('is warned of when a promotion brings it, and not when it is asked for', async () => {
    const [source, target] = [await guidon.newSet({ flags: [on('f', flexible(1))] }), await guidon.newSet()];
    expect(codesOf(await source.put(`${F}/ramp`, { steps }))).toEqual([]);
    await source.post(`${F}/ramp/pause`);
    expect(codesOf(await source.post(`${F}/ramp/resume`))).toEqual([]);
    expect(codesOf(await target.post('/api/admin/diff', { source: source.name }))).toEqual(['step_scheduled']);
  });
});

test('a rollout of 0 says so if another strategy will still give the flag out', async () => {
  const set = await guidon.newSet({ flags: [on('f', canary(5), { ...flexible(100), constraints: [from(LATER)] })] });
  expect(codesOf(await set.put(`${F}/rollout`, { percentage: 0 }))).toContain('other_rules_apply');
});

test('another dialect that ends a ramp says so', async () => {
  const set = await ramped();
  const answer = await set.put(
    `/set/${set.name}`,
    { features: { f: { pctUsers: 0.4 } } },
    { headers: { 'if-match': '*' } },
  );
  expect([codesOf(answer), await holders(set, END)]).toEqual([['ramp_ended'], await holders(set, START)]);
});

test('folding and expanding move no user, and folding what was expanded gives it back', () => {
  const oneOf = fc.constantFrom;
  const days = ['2031-07-01', '2031-07-02T00:00:00Z', '2031-07-03T01:00+01:00'];
  const strategy = fc
    .tuple(
      oneOf(canary, flexible, (share) => flexible(share, { groupId: 'h' })),
      oneOf(0, 10, 12.5, 50, 100),
      fc.subarray([...days.map(from), ...among(...USERS.slice(0, 20))], { maxLength: 3 }),
      oneOf({}, {}, {}, {}, { disabled: true }, { variants: [{ name: 'a', weight: 1 }] }),
    )
    .map(([rollout, share, constraints, more]) => ({ ...rollout(share), constraints, ...more }));
  const verdicts = (flag) => {
    const compiled = compileSet({ ...emptySet(), flags: new Map([['f', flag]]) }, 'UTC');
    const times = [0, 1, 2].flatMap((day) => [0, 1].map((ms) => Date.parse('2031-07-01') + day * 86_400_000 + ms));
    const asked = times.flatMap((now) => USERS.slice(0, 40).map((userId) => ({ context: { userId }, now })));
    return asked
      .map((question) => evaluate(compiled, compiled.flags, question)[0])
      .map(({ on, variant }) => `${on} ${variant?.name}`)
      .join();
  };
  let ramps = 0;
  const property = fc.property(fc.array(strategy, { minLength: 2, maxLength: 8, size: 'max' }), (strategies) => {
    const flag = flagSchema.parse(on('f', ...strategies));
    const folded = foldRamps(flag);
    ramps += Number(folded !== flag);
    expect([verdicts(folded), verdicts(expandRamps(folded))]).toEqual([verdicts(flag), verdicts(flag)]);
    expect(foldRamps(folded)).toEqual(folded);
    expect(expandRamps(foldRamps(expandRamps(folded)))).toEqual(expandRamps(folded));
  });
  fc.assert(property, { seed: 10, numRuns: 600 });
  expect(ramps).toBeGreaterThan(50);
});
