import { describe, expect, test } from 'vitest';
import { evaluate, explain } from '../../lib/engine/index.ts';
import { constrained, NOW, noScripts, setOf, using, verdictOf } from './sets.ts';

const holds = (constraint, x) =>
  verdictOf(setOf([constrained({ contextName: 'x', ...constraint })]), { properties: { x } }).on;

describe('a list in the context', () => {
  test.each([
    [{ operator: 'IN', values: ['7', 'true'] }, 7, 'b'],
    [{ operator: 'STR_STARTS_WITH', values: ['A'], caseInsensitive: true }, 'ab', 'ba'],
    [{ operator: 'STR_ENDS_WITH', values: ['a'] }, 'ba', 'ab'],
    [{ operator: 'STR_CONTAINS', values: ['a'] }, 'bab', 'b'],
    [{ operator: 'NUM_LT', value: '18' }, 17, 18],
    [{ operator: 'SEMVER_GTE', value: '2.0.0' }, '2.1.0', '1.0.0'],
    [{ operator: 'DATE_AFTER', value: '2025-01-01' }, '2026-01-01', '2019-01-01'],
    [{ operator: 'REGEX', value: '^a$' }, 'a', 'aa'],
    [{ operator: 'IN_CIDR', values: ['10.0.0.0/8'] }, '10.1.1.1', '11.1.1.1'],
  ])('matches by any item, and by none when inverted: $operator', (constraint, hit, miss) => {
    const lists = [[hit], [miss, hit], [null, {}, hit, miss], [miss], [miss, miss], [[hit]], []];
    const expected = [true, true, true, false, false, false, false];
    expect(lists.map((list) => holds(constraint, list))).toEqual(expected);
    expect(lists.map((list) => !holds({ ...constraint, inverted: true }, list))).toEqual(expected);
  });

  test('is NOT_IN only if no item is listed', () => {
    const notBlocked = { operator: 'NOT_IN', values: ['blocked'] };
    const lists = [['blocked'], ['staff', 'blocked'], ['staff', 'beta'], []];
    expect(lists.map((list) => holds(notBlocked, list))).toEqual([false, false, true, true]);
    expect(lists.map((list) => holds({ ...notBlocked, inverted: true }, list))).toEqual([true, true, false, false]);
  });

  test("meets a variant's override and a list of hosts, but is no id to hash", () => {
    const variants = [
      { name: 'usual', weight: 1 },
      { name: 'staff', weight: 0, overrides: [{ contextName: 'x', values: ['staff'] }] },
    ];
    const properties = { x: ['beta', 'staff'], hostname: ['a', 'WEB'] };
    const verdict = (flag) => verdictOf(setOf([flag]), { properties });
    expect(verdict({ variants }).variant.name).toBe('staff');
    expect(verdict(using('applicationHostname', { hostNames: 'web' })).on).toBe(true);
    expect(verdict(using('flexibleRollout', { rollout: 100, stickiness: 'x' })).on).toBe(false);
  });

  test('counts towards the limit of work, which a few hundred groups are far from', () => {
    const ask = (constraint, count, x) => {
      const flag = constrained({ contextName: 'x', ...constraint });
      const set = setOf(Array.from({ length: count }, (_, index) => ({ name: `f${index}`, ...flag })));
      return evaluate(set, set.flags, { context: { properties: { x } }, now: NOW }, noScripts);
    };
    const groups = Array.from({ length: 300 }, (_, index) => `${index}`.padStart(36, 'g'));
    expect(ask({ operator: 'IN', values: [groups[299]] }, 1000, groups).every(({ on }) => on)).toBe(true);
    const parts = Array.from({ length: 5000 }, (_, index) => `${index}`);
    expect(() => ask({ operator: 'STR_ENDS_WITH', values: parts }, 1, Array(8000).fill(''))).toThrow('8000 items');
    expect(() => ask({ operator: 'REGEX', value: '[ab]{1000}c' }, 1, Array(60).fill('a'.repeat(500)))).toThrow(
      '60 items',
    );
  });
});

describe('a date operator', () => {
  test.each([
    ['2019-05-01', false, true],
    ['2025-01-01', false, false],
    ['2025-01-01T00:00:00.001Z', true, false],
    ['2025-01-01T00:30+01:00', false, true],
    ['2026-02-30', false, false],
    ['2026-01-01T00:00:00', false, false],
    ['01/02/2026', false, false],
    [1_900_000_000_000, false, false],
    ['', false, false],
    [undefined, false, false],
  ])('reads its field: %s is after 2025 began: %s, before: %s', (joined, ...expected) => {
    const operators = ['DATE_AFTER', 'DATE_BEFORE'];
    expect(operators.map((operator) => holds({ operator, value: '2025-01-01' }, joined))).toEqual(expected);
  });

  test('reads the clock for currentTime, whatever the caller sends', () => {
    const set = setOf([constrained({ contextName: 'currentTime', operator: 'DATE_AFTER', value: '2025-01-01' })]);
    expect(verdictOf(set, { properties: { currentTime: ['2019-01-01', '2018-01-01'] } }).on).toBe(true);
  });

  test('on a field does not hold for everyone', () => {
    const set = setOf([constrained({ contextName: 'joined', operator: 'DATE_AFTER', value: '2025-01-01' })]);
    expect(verdictOf(set, {}, { anonymous: 'everyone' }).on).toBe(false);
  });
});

describe('a number', () => {
  const UNDER_18 = { operator: 'NUM_LT', value: '18' };

  test.each(['', ' ', '0x10', '0b1', '0o7', '-Infinity', '-1e999', '1,5', '1_0', '5px', true])('is not %j', (age) => {
    expect(holds(UNDER_18, age)).toBe(false);
  });

  test.each([17, '17', ' 17 ', '017', '-3', '+3', '17.', '.5', '1E1', 1e-7])('is %j', (age) => {
    expect(holds(UNDER_18, age)).toBe(true);
  });

  test('in a stored rule keeps its meaning', () => {
    expect(holds({ operator: 'NUM_EQ', value: '0x10' }, 16)).toBe(true);
    expect(holds({ operator: 'NUM_LT', value: 'Infinity' }, 16)).toBe(true);
  });
});

test.each([
  ['userWithId', 'userIds', ['ann', 'bob', 'cy'], (userId) => ({ userId })],
  ['ActiveForUserWithId', 'userIdList', ['ann', 'bob', 'cy'], (userId) => ({ userId })],
  ['remoteAddress', 'IPs', ['10.0.0.1', '10.0.0.2', '10.0.0.3'], (remoteAddress) => ({ remoteAddress })],
  ['applicationHostname', 'hostNames', ['a', 'b', 'c'], (hostname) => ({ properties: { hostname } })],
])('the list of %s is trimmed at both ends', (name, parameter, items, toContext) => {
  const set = setOf([using(name, { [parameter]: ` ${items.join(',\n')}\n` })]);
  expect(items.map((item) => verdictOf(set, toContext(item)).on)).toEqual([true, true, true]);
});

describe('a caller with no id', () => {
  const AB = [
    { name: 'a', weight: 1 },
    { name: 'b', weight: 1 },
  ];
  const rollout = (rollout, groupId, stickiness?, rest?) =>
    using('flexibleRollout', { rollout, groupId, ...(stickiness && { stickiness }) }, rest);

  function answer(flags, draws) {
    const set = setOf(flags.map((flag, index) => ({ name: `f${index}`, ...flag })));
    const verdicts = evaluate(set, set.flags, { context: {}, now: NOW, random: () => draws.shift() }, noScripts);
    return verdicts.map(({ on, variant }) => variant?.name ?? on);
  }

  test('gets one draw for a group, so that its rollouts nest', () => {
    const flags = [rollout(50, 'g'), rollout(50, 'g', 'default'), rollout(30, 'g'), rollout(50, 'other')];
    expect(answer(flags, [0.4, 0.9, 0.9, 0.9])).toEqual([true, true, false, false]);
    expect(answer(flags, [0.9, 0.1, 0.1, 0.1])).toEqual([false, false, false, true]);
  });

  test('gets one variant in a group, by a draw apart from that of the rollout', () => {
    const flag = rollout(50, 'g', undefined, { variants: AB });
    expect(answer([flag, flag, flag], [0.1, 0.9, 0.1, 0.1])).toEqual(['b', 'b', 'b']);
  });

  test('gets a new draw for each rule that asks for chance', () => {
    const [coin, dealt] = [rollout(50, 'g', 'random'), rollout(100, 'g', 'random', { variants: AB })];
    expect(answer([coin, coin, dealt, dealt], [0.1, 0.9, 0.1, 0.9])).toEqual([true, false, 'a', 'b']);
  });
});

describe('an explanation', () => {
  const explained = async (flag, properties) => {
    const set = setOf([flag]);
    return (await explain(set, set.flags, { context: { properties }, now: NOW }, noScripts))[0];
  };
  const NEW_APP = { contextName: 'appVersion', operator: 'SEMVER_GT', value: '4.0.0' };
  const on = (operator, operand) => constrained({ contextName: 'x', operator, ...operand });

  test.each([
    ['"4.2" is not a full version', constrained(NEW_APP), { appVersion: '4.2' }],
    ['"v4.2.0" is not a full version', constrained(NEW_APP), { appVersion: ['1.0.0', 'v4.2.0'] }],
    ['"" is not a decimal number', on('NUM_LT', { value: '18' }), { x: '' }],
    ['"1/2/2026" is not a date', on('DATE_AFTER', { value: '2025-01-01' }), { x: '1/2/2026' }],
    ['"localhost" is not an IP address', on('IN_CIDR', { values: ['10.0.0.0/8'] }), { x: 'localhost' }],
    ['appVersion is absent from the context, which has "app_version"', constrained(NEW_APP), { app_version: '5.0.0' }],
    ['userId is absent from the context, which has "userid"', using('userWithId', { userIds: 'a' }), { userid: 'a' }],
    ['userId is absent from the context, which has "user_id"', using('canary', { percentage: 5 }), { user_id: 'a' }],
    ['x is absent from the context', on('NOT_IN', { values: ['a'] }), {}],
    ['x counts as absent', on('IN', { values: ['a'] }), { x: { name: 'a' } }],
  ])('says that %s', async (remark, flag, properties) => {
    const { summary, steps } = await explained(flag, properties);
    expect(summary).toContain(remark);
    expect(steps[1].checks[0].message).toContain(remark);
  });

  test('says so in its summary when several strategies fail', async () => {
    const strategies = [...constrained(NEW_APP).strategies, ...using('canary', { percentage: 0 }).strategies];
    expect((await explained({ strategies }, { plan: 'pro' })).summary).toBe(
      'Off because none of its 2 strategies passes. Note that appVersion is absent from the context.',
    );
  });

  test('shows a list that it saw', async () => {
    const { steps } = await explained(on('IN', { values: ['c'] }), { x: ['a', 'b'] });
    expect(steps[1].checks).toMatchObject([{ message: 'x IN ["c"]', seen: 'a, b' }]);
  });
});
