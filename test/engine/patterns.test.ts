import fc from 'fast-check';
import { RE2JS } from 're2js';
import { describe, expect, test } from 'vitest';
import { evaluate, explain, flagProblems, segmentProblems } from '../../lib/engine/index.ts';
import { constrained, contentOf, NOW, noScripts, setOf, using, verdictOf } from './sets.ts';

const pattern = (value, rest = {}) => ({ contextName: 'userId', operator: 'REGEX', value, ...rest });
/** Matches any value with an `a`, by a program of some 10,000 instructions. */
const heavy = (index, rest?) => pattern(`${'(?:[ab]?){400}'.repeat(4)}[a${index}]`, rest);
const times = (count, make) => Array.from({ length: count }, (_, index) => make(index));
const flags = (count, prefix, make) =>
  times(count, (index) => ({ name: `${prefix}${index}`, ...constrained(make(index)) }));

const LONG = { userId: 'a'.repeat(512) };
const CUT_OFF = { on: false, reason: 'problem', problem: expect.stringContaining('too costly') };
const all = (set, context) => evaluate(set, set.flags, { context, now: NOW }, noScripts);

describe('twenty heavy patterns', () => {
  const lighter = [
    { name: 'ordinary', ...constrained(pattern('^a+$')) },
    { name: 'large', ...constrained(pattern('^[a-z]{1,999}$')) },
  ];
  const set = setOf([...flags(20, 'heavy', heavy), ...lighter]);

  test('are off for a long id, with the reason, and cost lighter ones nothing', () => {
    expect(all(set, LONG)).toMatchObject([...times(20, () => CUT_OFF), { on: true }, { on: true }]);
  });

  test('are off in the same way when one is asked for alone, or explained', async () => {
    expect(verdictOf(set, LONG, { name: 'heavy3' })).toMatchObject(CUT_OFF);
    const [{ summary }] = await explain(set, [set.get('heavy3')], { context: LONG, now: NOW }, noScripts);
    expect(summary).toMatch(/too costly to run on more than \d+ characters of userId/);
  });

  test('still run on a short id', () => {
    expect(['ann', 'x'].map((userId) => verdictOf(set, { userId }, { name: 'heavy3' }).reason)).toEqual([
      'targeting',
      'no_match',
    ]);
  });

  test('still refuse a value that is past the limit of work', () => {
    expect(() => all(set, { userId: 'a'.repeat(600) })).toThrow('past the limit of work');
  });
});

describe('in one flag or segment, they', () => {
  const inverted = times(20, (index) => heavy(`${index}`, { inverted: true }));
  const segments = [{ id: 1, constraints: inverted }];

  test.each([constrained(...inverted), using('default', {}, { segments: [1] })])(
    'are off though inverted, also for a list, and spoil no other strategy: %#',
    ({ strategies }) => {
      const set = setOf([{ strategies }, { name: 'g', strategies: [...strategies, { name: 'default' }] }], {
        segments,
      });
      expect(all(set, { userId: 'z'.repeat(512) })).toMatchObject([CUT_OFF, { on: true }]);
      expect(all(set, { properties: { userId: times(100, () => 'zzzzz') } })).toMatchObject([CUT_OFF, { on: true }]);
    },
  );

  test('are warned of', () => {
    const content = contentOf([constrained(...inverted)], { segments });
    const warning = [{ code: 'costly_patterns', severity: 'warning' }];
    expect(flagProblems(content.flags.get('f'), content)).toMatchObject(warning);
    expect(segmentProblems(content.segments.get('1'), content)).toMatchObject(warning);
  });
});

test.each([
  ['many large programs', times(500, heavy)],
  ['wide ranges in any case', [pattern('[B-\\x{1E942}]'.repeat(10_000), { caseInsensitive: true })]],
  ['Unicode classes', times(100, (index) => pattern(`${'\\pL'.repeat(500)}${index}`))],
])('patterns that would take seconds to compile are off for any value: %s', (_, constraints) => {
  const given = [constrained(...constraints), { name: 'g', ...constrained(pattern('^[a-z]{1,999}$')) }];
  expect(all(setOf(given), { userId: 'a' })).toMatchObject([CUT_OFF, { on: true }]);
  const content = contentOf(given);
  expect(flagProblems(content.flags.get('f'), content)).toMatchObject([{ code: 'costly_patterns' }]);
});

test.each([
  ['ordinary patterns, each of its own', 1000, (index) => pattern(`^(?:[0-9a-f]{8}-){4}${index}$|^a{2,40}`)],
  ['one large pattern', 2000, () => pattern('^[a-z.]{1,600}(@[a-z.]{1,255})?$')],
])('many flags with %s are never cut off', (_, count, make) => {
  expect(all(setOf(flags(count, 'f', make)), LONG).filter(({ on }) => !on)).toEqual([]);
});

test('a pattern is refused, and matches, exactly as RE2 has it', () => {
  const piece = fc.constantFrom(
    ...'^ $ \\A a B | * ? ( ) (?i) (?: (?i: {2} {1,} { \\pL \\pL \\pQ [ ] - [^a] \\Q'.split(' '),
  );
  const source = fc.array(piece, { maxLength: 6 }).map((pieces) => pieces.join(''));
  const agrees = fc.property(source, fc.boolean(), (value, caseInsensitive) => {
    const set = setOf([constrained(pattern(value, { caseInsensitive }))]);
    const expected = (userId) => {
      try {
        return RE2JS.compile(value, caseInsensitive ? RE2JS.CASE_INSENSITIVE : 0)
          .matcher(userId)
          .find()
          ? 'targeting'
          : 'no_match';
      } catch {
        return 'problem';
      }
    };
    const ids = ['a', 'aa', 'b', 'Ba', '{'];
    expect(ids.map((userId) => verdictOf(set, { userId }).reason)).toEqual(ids.map(expected));
  });
  fc.assert(agrees, { seed: 1, numRuns: 1000 });
});

test.each(['\\Q(\\E)', '[[:alpha:](])', ')(?i)', ')\\Q\\E'])('a repeated group that ends in %s is counted', (end) => {
  const set = setOf([constrained(pattern(`(${'a'.repeat(100)}${end}{1000}`))]);
  expect(verdictOf(set, { userId: 'a' }).problem).toContain('repeats more than');
});

test('a pattern that nests as deeply as RE2 allows still runs', () => {
  const set = setOf([constrained(pattern(`${'('.repeat(998)}^a${')'.repeat(998)}`))]);
  expect(verdictOf(set, { userId: 'a' }).on).toBe(true);
});
