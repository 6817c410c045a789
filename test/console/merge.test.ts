import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { merge, same } from '../../lib/console/state/merge.ts';

const users = (userIds: string) => ({ name: 'userWithId', parameters: { userIds } });
const canary = (percentage: number, rest = {}) => ({ name: 'canary', parameters: { percentage }, ...rest });
const night = { name: 'hourRange' };

describe('merging two edits', () => {
  it.each([
    ['different fields', { a: 1, b: 1 }, { a: 2, b: 1 }, { a: 1, b: 3 }, { a: 2, b: 3 }],
    ['a field that I cleared', { a: 1, b: 1 }, { a: undefined, b: 1 }, { a: 1, b: 3 }, { b: 3 }],
    ['the same change', { a: 1 }, { a: 2 }, { a: 2 }, { a: 2 }],
    ['parts of one strategy', [canary(5)], [canary(9)], [canary(5, { title: 't' })], [canary(9, { title: 't' })]],
    ['a strategy put before the one that I edited', [canary(5)], [canary(9)], [night, canary(5)], [night, canary(9)]],
    [
      'a strategy removed beside the one that I edited',
      [night, canary(5)],
      [night, canary(9)],
      [canary(5)],
      [canary(9)],
    ],
    ['my new order and their edit', [night, canary(5)], [canary(5), night], [night, canary(9)], [canary(9), night]],
    ['their new order and my edit', [night, canary(5)], [night, canary(9)], [canary(5), night], [canary(9), night]],
    ['two strategies of one kind', [users('a'), users('b')], [users('a'), users('B')], [users('b')], [users('B')]],
    [
      'a strategy that they turned into a rollout',
      [{ name: 'default' }],
      [{ name: 'default', segments: [1] }],
      [canary(5)],
      [canary(5, { segments: [1] })],
    ],
    ['values added and removed', ['a', 'b'], ['a', 'b', 'c'], ['b'], ['b', 'c']],
    ['one value added by both', ['a'], ['a', 'c'], ['c'], ['c']],
  ])('keeps both sides of %s', (_, base, mine, theirs, value) => {
    expect(merge(base, mine, theirs)).toEqual({ value, clashes: false });
  });

  it.each([
    ['one field', { a: 1, b: 1 }, { a: 2, b: 1 }, { a: 3, b: 3 }, { a: 2, b: 3 }],
    ['a strategy that they removed', [night, canary(5)], [night, canary(9)], [night], [night, canary(9)]],
    ['a strategy that I removed', [night, canary(5)], [night], [night, canary(9)], [night]],
  ])('reports a clash over %s, and takes mine there', (_, base, mine, theirs, value) => {
    expect(merge(base, mine, theirs)).toEqual({ value, clashes: true });
  });

  it('takes __proto__ and constructor for ordinary keys', () => {
    const [base, mine, theirs] = ['{}', '{"__proto__":{"a":1}}', '{"constructor":2}'].map((text) => JSON.parse(text));
    expect(JSON.stringify(merge(base, mine, theirs).value)).toBe('{"__proto__":{"a":1},"constructor":2}');
    expect(same(base, JSON.parse('{"__proto__":{}}'))).toBe(false);
  });

  it('leaves in a list exactly what neither removed and what either added', () => {
    const list = fc.uniqueArray(fc.constantFrom(...'abcdefgh'));
    const property = fc.property(list, list, list, (base, mine, theirs) => {
      const stays = (item) => !base.includes(item) || (mine.includes(item) && theirs.includes(item));
      expect(merge(base, mine, theirs).value.toSorted()).toEqual(
        [...new Set([...mine, ...theirs])].filter(stays).sort(),
      );
    });
    fc.assert(property, { seed: 5, numRuns: 500 });
  });
});
