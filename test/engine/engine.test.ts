import { describe, expect, test } from 'vitest';
import { evaluate } from '../../lib/engine/index.ts';
import { constrained, NOW, noScripts, setOf, using, verdictOf } from './sets.ts';

const AB = [
  { name: 'a', weight: 500 },
  { name: 'b', weight: 500 },
];
const COIN = using('gradualRolloutRandom', { percentage: 50 });
const NOT_BOB = { contextName: 'userId', operator: 'NOT_IN', values: ['bob'] };
const scripted = (script) => using('script', { type: 'javascript', script });
const pin = (name, on, version) => ({ overrides: new Map([[name, { on, version, source: 'header' }]]) });

test('a set lists its live flags by name', () => {
  const requestToggle = { versions: 1, defaultVersion: 1, overridable: true };
  const set = setOf([
    { name: 'b', requestToggle },
    { name: '__proto__' },
    { name: 'a', archived: true, requestToggle },
  ]);
  expect(set.flags.map(({ name }) => name)).toEqual(['__proto__', 'b']);
  expect(set.requestToggles.map(({ name }) => name)).toEqual(['b']);
  expect([set.get('a'), set.get('constructor')]).toEqual([undefined, undefined]);
});

test.each([
  ['static', {}],
  ['targeting', constrained(NOT_BOB)],
  ['split', using('canary', { percentage: 1 })],
  ['disabled', { enabled: false }],
  ['no_match', using('default', {}, { disabled: true })],
  ['dependency', { dependencies: [{ feature: 'f' }] }],
  ['problem', using('constructor')],
])('a verdict can have the reason %s', (reason, flag) => {
  expect(verdictOf(setOf([flag]), { userId: 'me' }).reason).toBe(reason);
});

test.each([
  { operator: 'NOPE' },
  { operator: 'REGEX', value: '(' },
  { operator: 'NUM_EQ', value: 'x' },
  { operator: 'SEMVER_EQ', value: '1' },
  { operator: 'DATE_AFTER', value: '2030-02-30T00:00:00Z' },
  { operator: 'IN_CIDR', values: ['x'] },
  { operator: 'IN' },
])('an inverted $operator that cannot be evaluated is off, and spoils no other strategy', (constraint) => {
  const { strategies } = constrained({ contextName: 'userId', inverted: true, ...constraint });
  expect(verdictOf(setOf([{ strategies }]), { userId: 'u' })).toMatchObject({ on: false, problem: expect.any(String) });
  expect(verdictOf(setOf([{ strategies: [...strategies, { name: 'default' }] }])).on).toBe(true);
});

test('a segment without rules matches nobody, and one with an empty list everybody', () => {
  const inSegment = (constraints) =>
    setOf([using('default', {}, { segments: [1] })], { segments: [{ id: 1, constraints }] });
  expect([null, []].map((constraints) => verdictOf(inSegment(constraints)).on)).toEqual([false, true]);
});

test('only own properties are read', () => {
  const has = (contextName) => setOf([constrained({ contextName, operator: 'REGEX', value: '' })]);
  expect(verdictOf(has('constructor'), { properties: {} }).on).toBe(false);
  expect(verdictOf(has('__proto__'), { properties: JSON.parse('{"__proto__": 1}') }).on).toBe(true);
});

test('within a call a random flag has one verdict, for itself and its dependents', () => {
  const set = setOf([{ name: 'p', ...COIN }, { dependencies: [{ feature: 'p' }] }]);
  const draws = [0.1, 0.9, 0.9];
  const question = { context: {}, now: NOW, random: () => draws.shift() };
  expect(evaluate(set, ['f', 'p', 'p'].map(set.get), question, noScripts).map(({ on }) => on)).toEqual([
    true,
    true,
    true,
  ]);
});

describe('overrides', () => {
  test('dependents follow an overridden parent, and the next call is untouched', () => {
    const set = setOf([{ name: 'p', enabled: false }, { dependencies: [{ feature: 'p' }] }]);
    expect([{}, pin('p', true), {}].map((question) => verdictOf(set, {}, question).on)).toEqual([false, true, false]);
  });

  test('an override beats a verdict that is otherwise constant', () => {
    const set = setOf([{}]);
    expect([{}, pin('f', false), {}].map((question) => verdictOf(set, {}, question).on)).toEqual([true, false, true]);
  });

  test.each([{ variants: AB }, using('default', {}, { variants: AB })])(
    'a flag overridden on gets its usual variant',
    (flag) => {
      for (const userId of ['1', '2', '3', '4']) {
        const { variant } = verdictOf(setOf([flag]), { userId });
        expect(verdictOf(setOf([{ ...flag, enabled: false }]), { userId }, pin('f', true))).toMatchObject({
          on: true,
          variant,
        });
      }
    },
  );

  test('verdicts that differ have different ids, the same in every compilation, and equal ones are shared', () => {
    const flag = {
      variants: AB,
      requestToggle: { versions: 3, defaultVersion: 2, overridable: true },
      ...constrained(NOT_BOB),
    };
    const questions = [{}, pin('f', false), pin('f', true, 1), pin('f', true, 2), pin('f', true, 3)];
    const cases = questions.flatMap((question) => [...'123456', 'bob'].map((userId) => [{ userId }, question]));
    const [set, twin] = [setOf([flag]), setOf([flag])];
    const verdicts = cases.map((each) => verdictOf(set, ...each));
    expect(cases.toReversed().map((each) => verdictOf(twin, ...each))).toEqual(verdicts.toReversed());
    expect(new Set(verdicts).size).toBe(10);
    expect(new Set(verdicts.map(({ id }) => id)).size).toBe(10);
    expect(new Set(verdicts.map(({ version }) => version))).toEqual(new Set([undefined, 1, 2, 3]));
  });
});

describe('scripts', () => {
  async function run(set, question = {}, flags = set.flags) {
    const ran = [];
    const runScript = async ({ script }, context) => {
      ran.push([script, context]);
      return script === 'throws' ? { on: false, problem: 'it threw' } : { on: script === 'yes' };
    };
    const verdicts = await evaluate(set, flags, { context: {}, now: NOW, ...question }, runScript);
    return { verdicts, on: verdicts.map(({ on }) => on), ran };
  }

  test('a script runs once per call, with the flattened context', async () => {
    const scripts = [{ id: 'g', source: { type: 'javascript', script: 'yes' } }];
    const flags = [
      scripted('yes'),
      { name: 'g', ...using('globalScript', { ref: 'g' }) },
      { name: 'c', dependencies: [{ feature: 'g' }] },
    ];
    const { on, ran } = await run(setOf(flags, { scripts }), { context: { userId: 'u', properties: { n: 1 } } });
    expect(on).toEqual([true, true, true]);
    expect(ran).toEqual([['yes', { userId: 'u', id: 'u', n: 1 }]]);
  });

  test('the answer is synchronous when no script is needed', () => {
    const set = setOf([
      { name: 'spared', strategies: [...scripted('x').strategies, { name: 'default' }] },
      { name: 'gated', ...using('script', { script: 'x' }, { constraints: [NOT_BOB] }) },
      { name: 'off', enabled: false },
      { name: 'child', dependencies: [{ feature: 'parent' }, { feature: 'off' }] },
      { name: 'kotlin', ...using('script', { type: 'kotlin', script: 'x' }) },
      { name: 'parent', ...scripted('x') },
    ]);
    const on = ['spared', 'gated', 'child', 'kotlin'].map((name) => verdictOf(set, { userId: 'bob' }, { name }).on);
    expect(on).toEqual([true, false, false, false]);
  });

  test("a script's failure is the verdict's problem, and no other flag's", async () => {
    const { verdicts } = await run(setOf([scripted('throws'), { name: 'g', ...scripted('no') }]));
    expect(verdicts).toMatchObject([{ reason: 'problem', problem: 'it threw' }, { reason: 'no_match' }]);
  });

  test('waiting for a script gives a random rollout no second chance', async () => {
    const draws = [0.9, 0.1];
    const set = setOf([{ strategies: [...COIN.strategies, ...scripted('no').strategies] }]);
    expect((await run(set, { random: () => draws.shift() })).on).toEqual([false]);
  });
});

describe('asked about everyone', () => {
  const everyone = { anonymous: 'everyone', random: () => 0 };
  const AFTER_2020 = { contextName: 'currentTime', operator: 'DATE_AFTER', value: '2020-01-01T00:00:00Z' };

  test.each([
    ['canary at 100', true, using('canary', { percentage: 100 })],
    ['izanamiPercentage at 100', true, using('izanamiPercentage', { percentage: 100 })],
    ['a rollout by user at 100', true, using('flexibleRollout', { rollout: 100, stickiness: 'userId' })],
    ['a rollout by tenant at 100', false, using('flexibleRollout', { rollout: 100, stickiness: 'tenant' })],
    ['a rollout at 99', false, using('flexibleRollout', { rollout: 99 })],
    ['a random rollout', false, COIN],
    ['a script', false, scripted('yes')],
    ['everyone but Bob', false, constrained(NOT_BOB)],
    ['an inverted list', false, constrained({ contextName: 'plan', operator: 'IN', values: ['x'], inverted: true })],
    ['everyone but nobody', true, constrained({ ...NOT_BOB, values: [] })],
    ['a date that has passed', true, constrained(AFTER_2020)],
  ])('%s is on: %s', (_name, on, flag) => {
    expect(verdictOf(setOf([flag]), {}, everyone).on).toBe(on);
  });

  test.each([
    ['off for some', false, using('canary', { percentage: 1 }), { enabled: false }],
    ['off for all', true, using('canary', { percentage: 0 }), { enabled: false }],
    ['on with that variant for some', false, { variants: AB }, { variants: ['a'] }],
    ['on with those variants for all', true, { variants: AB }, { variants: ['a', 'b'] }],
  ])('a flag that needs a parent which is %s is on: %s', (_name, on, parent, wanted) => {
    const set = setOf([{ name: 'p', ...parent }, { dependencies: [{ feature: 'p', ...wanted }] }]);
    expect(verdictOf(set, {}, everyone).on).toBe(on);
  });

  test('with a user, it is an ordinary question', () => {
    expect(verdictOf(setOf([constrained(NOT_BOB)]), { userId: 'ann' }, everyone).on).toBe(true);
  });
});
