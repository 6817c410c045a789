import fc from 'fast-check';
import { expect, test } from 'vitest';
import { findDifferences } from '../../lib/history/differences.ts';
import { differenceText } from '../../lib/history/wording.ts';

const users = Array.from({ length: 5000 }, (_, n) => `u${n}`);
const listed = (userIds: string[]) => ({ s: { parameters: { userIds: userIds.join(',') } } });
const [a, b, c] = ['a', 'b', 'c'].map((name) => ({ name, weight: 1 }));

test.each([
  ['a value added to a long list', { values: users }, { values: [...users, 'ada'] }, ['values: added "ada"']],
  [
    'a list that is text with commas',
    listed(users),
    listed(['ada', ...users.slice(1)]),
    ['s.parameters.userIds: added "ada"; removed "u0"'],
  ],
  ['a line of a script', { s: 'a();\nb();\nc();' }, { s: 'a();\nx();\nc();' }, ['s: added "x();"; removed "b();"']],
  ['an item put in front', { v: [a, b] }, { v: [c, a, b] }, ['v[0]: added {name: "c", weight: 1}']],
  [
    'one item removed and the next edited',
    { v: [a, b] },
    { v: [{ ...b, weight: 2 }] },
    ['v[0]: removed {name: "a", weight: 1}', 'v[0].weight: 1 → 2'],
  ],
  ['a new order', { v: [a, b] }, { v: [b, a] }, ['v: reordered']],
  ['keys in another order', { v: [a] }, { v: [{ weight: 1, name: 'a' }] }, []],
  [
    'a field named like a built-in',
    {},
    JSON.parse('{"__proto__":1,"constructor":2}'),
    ['__proto__: 1', 'constructor: 2'],
  ],
  ['characters that steer a terminal', { d: '' }, { d: '\u001b\u009b\u202e' }, ['d: "" → "\\u001b\\u009b\\u202e"']],
  [
    'the end of a long text',
    { d: `${'x'.repeat(900)}old` },
    { d: `${'x'.repeat(900)}new` },
    [`d: "…${'x'.repeat(40)}old" → "…${'x'.repeat(40)}new"`],
  ],
])('%s reads as just that', (_, before, after, lines) => {
  expect(findDifferences(before, after).map(differenceText)).toEqual(lines);
});

test('many added values are counted, not listed', () => {
  const [line] = findDifferences({ values: [] }, { values: users }).map(differenceText);
  expect(line).toMatch(/^values: added "u0", .*"u19" and 4980 more$/);
});

test('two values that differ always have a difference', () => {
  const json = fc.jsonValue({ maxDepth: 3 }).map((value) => JSON.parse(JSON.stringify(value)));
  const property = fc.property(json, json, (before, after) => {
    if (findDifferences({ v: before }, { v: after }).length === 0) expect(after).toEqual(before);
  });
  fc.assert(property, { seed: 5, numRuns: 500 });
});

test.each(['061c', '200e', '200f', '202e', '2067'])('U+%s cannot turn the line of a difference around', (code) => {
  const after = `b${String.fromCharCode(Number.parseInt(code, 16))}`;
  const line = differenceText({ type: 'value', field: 'description', before: 'a', after });
  expect(line).toBe(`description: "a" → "b\\u${code}"`);
});
