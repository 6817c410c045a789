import { buildSync } from 'esbuild';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { lintFlag, lintSegment, splitPasted } from '../../lib/lint/index.ts';
import { constrained, contentOf, setOf, using, verdictOf } from '../engine/sets.ts';

const is = (operator, operand, rest = {}) => ({
  contextName: 'plan',
  operator,
  ...(Array.isArray(operand) ? { values: operand } : { value: operand }),
  ...rest,
});
const NOT = { inverted: true };
const CLOCK = { contextName: 'currentTime' };
const users = (userIds, rest?) => using('userWithId', { userIds }, rest);
const inSegments = (segments, ...constraints) => using('default', {}, { segments, constraints });
const variants = (...names) => ({ variants: names.map((name) => ({ name, weight: 1 })) });
const paying = (type, value) => ({ variants: [{ name: 'a', weight: 1, payload: { type, value } }] });
const both = (...flags) => ({ strategies: flags.flatMap(({ strategies }) => strategies) });
const ramp = (...shares) => ({
  ramp: { steps: shares.map((percentage) => ({ percentage, at: '2030-01-01T00:00:00Z' })) },
});

const OTHERS = [
  { name: 'pay', ...variants('a') },
  { name: 'café', ...using('default', {}, variants('b')) },
  { name: 'gone', archived: true },
];
const SEGMENTS = [[], [is('IN', ['pro'])], [is('IN', ['free'])], [is('IN', [])], null].map((constraints, id) => ({
  id,
  name: `s${id}`,
  constraints,
}));

function lint(flag) {
  const content = contentOf([...OTHERS, flag], { segments: SEGMENTS });
  return lintFlag(content.flags.get(flag.name ?? 'f'), content);
}

const S = 'strategies[0]';
const VALUES = `${S}.constraints[0].values`;
const IDS = `${S}.parameters.userIds`;
const SECOND = `${S}.constraints[1]`;

test.each([
  ['empty_segment', `${S}.segments[0]`, 'everybody is in it', inSegments([0])],
  ['empty_list', `${S}.segments[0]`, 'in the segment "s3"', inSegments([3])],
  ['empty_list', VALUES, 'nobody', constrained(is('IN', []))],
  ['empty_list', VALUES, 'everybody', constrained(is('NOT_IN', ['']))],
  ['empty_list', VALUES, 'everybody', constrained(is('STR_CONTAINS', [], NOT))],
  ['empty_list', VALUES, 'move that into "values"', constrained(is('IN', [], { value: 'pro' }))],
  ['empty_list', IDS, 'nobody', users(' , ')],
  ['empty_list', IDS, 'nobody', using('userWithId', { userIdList: 'ann' })],
  ['empty_list', `${S}.parameters.IPs`, 'nobody', using('remoteAddress')],
  ['blank_value', VALUES, 'every "plan"', constrained(is('STR_ENDS_WITH', ['a', ' ']))],
  ['blank_value', `${S}.constraints[0].value`, 'empty pattern', constrained(is('REGEX', ''))],
  ['contradiction', SECOND, '"plan"', constrained(is('IN', ['pro']), is('IN', ['free']))],
  ['contradiction', SECOND, '"plan"', constrained(is('IN', ['a', 'b']), is('NOT_IN', ['a', 'b', 'c']))],
  ['contradiction', SECOND, '"plan"', constrained(is('NUM_GT', '10'), is('NUM_LTE', '10'))],
  ['contradiction', SECOND, '"plan"', constrained(is('NUM_EQ', '1'), is('NUM_LT', '2', NOT))],
  ['contradiction', SECOND, '"plan"', constrained(is('SEMVER_GT', '1.10.0'), is('SEMVER_LT', '1.9.0'))],
  ['contradiction', SECOND, '"plan"', constrained(is('REGEX', 'a'), is('REGEX', 'a', NOT))],
  [
    'contradiction',
    SECOND,
    'Time',
    constrained(is('DATE_AFTER', '2031-01-01', CLOCK), is('DATE_BEFORE', '2030-01-01', CLOCK)),
  ],
  ['contradiction', `${S}.segments[1]`, '"s1" and in the segment "s2"', inSegments([1, 2])],
  ['contradiction', `${S}.segments[0]`, 'the constraints and', inSegments([1], is('NOT_IN', ['pro']))],
  [
    'contradiction',
    `${S}.constraints`,
    'list of users',
    users('ann', { constraints: [is('IN', ['bob'], { contextName: 'userId' })] }),
  ],
  [
    'contradiction',
    'dependencies[1]',
    'on and off',
    { dependencies: [{ feature: 'pay' }, { feature: 'pay', enabled: false }] },
  ],
  ['wrong_field', `${S}.constraints[0].contextName`, 'is a date', constrained(is('NUM_GT', '1', CLOCK))],
  [
    'wrong_field',
    `${S}.constraints[0].contextName`,
    'the clock',
    constrained(is('DATE_AFTER', '2030-01-01', { contextName: 'current_time' })),
  ],
  ['wrong_field', `${S}.constraints[0].contextName`, 'no field', constrained(is('IN', ['a'], { contextName: '' }))],
  [
    'wrong_field',
    `${S}.parameters.stickiness`,
    '"userId"',
    using('flexibleRollout', { rollout: 100, stickiness: 'userid' }),
  ],
  ['open_default', 'strategies[1]', 'everybody', both(users('ann'), using('default'))],
  ['open_default', S, 'everybody', both(using('default'), users('ann', variants('a')))],
  ['open_default', S, 'everybody', both(using('default'), using('canary', { percentage: 0 }))],
  ['all_disabled', 'strategies', 'nobody', using('default', {}, { disabled: true })],
  [
    'unknown_variant',
    'dependencies[0].variants[1]',
    'no variant "b"',
    { dependencies: [{ feature: 'pay', variants: ['a', 'b'] }] },
  ],
  ['zero_weights', 'variants', 'weight', { variants: [{ name: 'a', weight: 0 }] }],
  ...['ann\nbob', 'ann\tbob', 'ann;bob', 'ann bob', ['ann,bob']].map((ids) => [
    'pasted_list',
    IDS,
    'is one user id',
    users(ids),
  ]),
  ...['"ann","bob"', "'ann', 'bob'", '["ann"]', '“ann”'].map((ids) => ['pasted_list', IDS, 'quotes', users(ids)]),
  ...['FR,DE', 'FR; DE', 'New York\nRome', 'New York, Rome, Oslo', '"FR"'].map((value) => [
    'pasted_list',
    VALUES,
    'value',
    constrained(is('IN', [value])),
  ]),
  ['pasted_list', VALUES, 'is one value', constrained(is('STR_ENDS_WITH', ['@a.com, @b.com']))],
  [
    'pasted_list',
    'variants[0].overrides[0].values',
    'is one value',
    { variants: [{ name: 'a', weight: 1, overrides: [{ contextName: 'userId', values: ['a,b'] }] }] },
  ],
  ['hidden_characters', IDS, '"ann\\u200b"', users('ann\u200b')],
  ['hidden_characters', IDS, '" ann"', users([' ann'])],
  ['hidden_characters', 'name', '"new "', { name: 'new ' }],
  [
    'hidden_characters',
    `${S}.constraints[0].contextName`,
    '"plan "',
    constrained(is('IN', ['a'], { contextName: 'plan ' })),
  ],
  [
    'fraction',
    `${S}.parameters.percentage`,
    /0.1 reaches 1% .* for 10%, write 10/,
    using('canary', { percentage: 0.1 }),
  ],
  ['fraction', `${S}.parameters.percentage`, 'for 7%, write 7', using('canary', { percentage: 0.07 })],
  ['fraction', `${S}.parameters.rollout`, '0.5 reaches 0%', using('flexibleRollout', { rollout: '0.5' })],
  ['fraction', `${S}.ramp.steps[1].percentage`, '12.5 reaches 13%', using('canary', { percentage: 0 }, ramp(5, 12.5))],
  ['payload_type', 'variants[0].payload.value', 'not valid JSON', paying('json', '{"a":1,}')],
  ['payload_type', `${S}.variants[0].payload.value`, 'not a number', using('default', {}, paying('number', '1,5'))],
  ['payload_type', 'variants[0].payload.value', 'not a number', { valueType: 'number', ...paying('number', '') }],
  ['value_type', 'variants[0].payload.value', 'object or array', { valueType: 'object', ...paying('json', '7') }],
  [
    'value_type',
    `${S}.variants[0].payload.value`,
    'not a number',
    { valueType: 'number', ...using('default', {}, paying('string', 'x')) },
  ],
  ['value_type', 'valueType', 'no value', { valueType: 'string', ...variants('a') }],
  ['duplicate_variant', 'variants[2].name', '"a"', variants('a', 'b', 'a')],
  ['lookalike_name', 'variants[1].name', 'the variant "blue"', variants('blue', 'Blue')],
  ...['pay ', 'PAY', 'p ay', 'pay\u200d'].map((name) => ['lookalike_name', 'name', 'the flag "pay"', { name }]),
  ['lookalike_name', 'name', 'the flag "café"', { name: 'cafe\u0301' }],
  ['no_group', `${S}.parameters.groupId`, 'same users', using('flexibleRollout', { rollout: 50 })],
  ['no_group', `${S}.parameters.groupId`, 'same users', using('gradualRolloutUserId', { percentage: 0 }, ramp(50))],
])('%s is found at %s: %s (%#)', (code, path, words, flag) => {
  const mistakes = lint(flag);
  expect(mistakes).toMatchObject([{ code, path }]);
  expect(mistakes[0].message).toMatch(words);
});

test.each([
  ['a plain flag', {}],
  ['0%', using('flexibleRollout', { rollout: 0 })],
  ['100% beside a list of users', both(users('ann'), using('flexibleRollout', { rollout: '100' }))],
  ['1%', using('canary', { percentage: '1.0' })],
  ['a random rollout with no group', using('flexibleRollout', { rollout: 50, stickiness: 'random' })],
  ['variants for some, and default for the rest', both(users('ann', variants('a')), using('default'))],
  ['a disabled default', both(users('ann'), using('default', {}, { disabled: true }))],
  ['a flag that is off, with its strategies disabled', { enabled: false, ...users('', { disabled: true }) }],
  ['ids on lines of their own', users(" ann,\no'brien@example.com,\nauth0|7\n")],
  [
    'values with commas and quotes of their own',
    constrained(is('IN', ['Korea, Republic of', 'cn=a,dc=b', "'s-Hertogenbosch", '15"'])),
  ],
  [
    'parts of a text',
    constrained(is('STR_CONTAINS', ['(KHTML, like Gecko)', ',admin,', '"admin"', 'Windows NT 10.0; Win64'])),
  ],
  ['lists that overlap', constrained(is('IN', ['a', 'b']), is('IN', ['b', 'c']), is('NOT_IN', ['a']))],
  ['two of several groups', constrained(...['a', 'b'].map((group) => is('IN', [group], { contextName: 'groups' })))],
  ['a range of one number', constrained(is('NUM_GTE', '10'), is('NUM_LTE', '10'))],
  ['comparisons that an absent field meets', constrained(is('NUM_GT', '1', NOT), is('NUM_LT', '5', NOT))],
  ['a date in a field', constrained(is('DATE_AFTER', '2025-01-01', { contextName: 'joined' }))],
  ['a segment twice, and those that the engine tells of', inSegments([1, 1, 4, 9])],
  ["a strategy's variant, or none, of a parent", { dependencies: [{ feature: 'café', variants: ['b', 'disabled'] }] }],
  ['one variant at 0', { variants: [0, 1].map((weight) => ({ name: `v${weight}`, weight })) }],
  ['sound payloads', { valueType: 'number', ...paying('json', '-1.5e3') }],
  ['null as JSON', paying('json', 'null')],
  ['names with other punctuation, and emoji', { name: 'p-ay 👩‍👩‍👧' }],
  ["a name like an archived flag's", { name: 'Gone' }],
  ['an archived flag', { archived: true, ...users('') }],
])('%s is no mistake', (_, flag) => {
  expect(lint(flag)).toEqual([]);
});

test('the engine lets nobody through constraints that are said to contradict each other', () => {
  const value = fc.constantFrom('1', '2', '3');
  const rest = fc.record({ inverted: fc.boolean() });
  const constraint = fc.oneof(
    fc.tuple(fc.constantFrom('IN', 'NOT_IN', 'STR_CONTAINS'), fc.array(value, { minLength: 1, maxLength: 2 }), rest),
    fc.tuple(fc.constantFrom('NUM_EQ', 'NUM_GT', 'NUM_GTE', 'NUM_LT', 'NUM_LTE'), value, rest),
  );
  const some = fc.array(
    constraint.map((each) => is(...each)),
    { minLength: 1, maxLength: 3 },
  );
  const samples = fc.sample(fc.tuple(some, some), { seed: 1, numRuns: 1000 });
  const flagged = samples.filter(([own, constraints]) => {
    const content = contentOf([inSegments([1], ...own)], { segments: [{ id: 1, constraints }] });
    return lintFlag(content.flags.get('f'), content).some(({ code }) => code === 'contradiction');
  });
  expect(flagged.length).toBeGreaterThan(100);
  const passed = flagged.filter((lists) => {
    const set = setOf([constrained(...lists.flat())]);
    return [null, 'x', 0.5, 1, 1.5, 2, 2.5, 3, 3.5].some((plan) => verdictOf(set, { properties: { plan } }).on);
  });
  expect(passed).toEqual([]);
});

describe('a segment', () => {
  test.each([
    [[], [{ code: 'empty_segment', path: 'constraints' }]],
    [[is('IN', ['a\tb'])], [{ code: 'pasted_list', path: 'constraints[0].values' }]],
    [[is('IN', ['a']), is('IN', ['a'], NOT)], [{ code: 'contradiction', path: 'constraints[1]' }]],
    [[is('IN', ['a'])], []],
    [null, []],
  ])('with %j has the mistakes %j', (constraints, mistakes) => {
    expect(lintSegment({ name: 's', constraints })).toMatchObject(mistakes);
  });

  test('has its name held against the others', () => {
    const content = contentOf([], { segments: SEGMENTS });
    expect(lintSegment({ name: 'S1', constraints: null }, content)).toMatchObject([{ code: 'lookalike_name' }]);
  });
});

test.each([
  [' ann,\r\nbob;cy\tdee\n\n', ['ann', 'bob', 'cy', 'dee']],
  [`"ann", 'bob' , “cy”;‘dee’, "", ''`, ['ann', 'bob', 'cy', 'dee']],
  ['[\n  "ann",\n  "bob"\n]', ['ann', 'bob']],
  ['"Korea, Republic of"\n"say ""hi"""', ['Korea, Republic of', 'say "hi"']],
  [`o'brien, New York, 's-Hertogenbosch, [x], 15"`, ["o'brien", 'New York', "'s-Hertogenbosch", '[x]', '15"']],
  [' \n', []],
])('%j is split into %j', (text, items) => {
  expect(splitPasted(text)).toEqual(items);
});

test('the checks run in a browser, with no library', () => {
  const { metafile } = buildSync({ entryPoints: ['lib/lint/index.ts'], bundle: true, write: false, metafile: true });
  expect(Object.keys(metafile.inputs).filter((path) => !/^lib\/(lint|model|once|refusal)/.test(path))).toEqual([]);
});
