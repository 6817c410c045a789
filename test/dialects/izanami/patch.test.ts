import { expect, test } from 'vitest';
import { patched, patchSchema } from '../../../lib/dialects/izanami/patch.ts';

const original = Object.freeze({ list: ['a', 'b'], map: { 'x/y': 1, '.dot': 2, '7': 3 } });
const apply = (...operations: object[]) => patched(original, patchSchema.parse(operations));

test('all six operations work, with or without the leading slash', () => {
  expect(
    apply(
      { op: 'test', path: '/map', value: { '7': 3, '.dot': 2, 'x/y': 1 } },
      { op: 'add', path: 'list/-', value: null },
      { op: 'remove', path: '/list/0' },
      { op: 'replace', path: 'map/7', value: { n: 4 } },
      { op: 'copy', from: 'map/7', path: '/copy' },
      { op: 'replace', path: '/copy/n', value: 5 },
      { op: 'move', from: '/map/x~1y', path: 'list/0' },
    ),
  ).toEqual({ list: [1, 'b', null], map: { '.dot': 2, '7': { n: 4 } }, copy: { n: 5 } });
  expect(original.list).toEqual(['a', 'b']);
});

test.each([
  { op: 'test', path: '/list/0', value: 'b' },
  { op: 'replace', path: '/missing', value: 1 },
  { op: 'remove', path: '/toString' },
  { op: 'add', path: '/list/3', value: 1 },
  { op: 'add', path: '/list/4294967296', value: 1 },
  { op: 'replace', path: '/list/length', value: 1e9 },
  { op: 'add', path: '/__proto__/polluted', value: 1 },
  { op: 'add', path: '/constructor/prototype/polluted', value: 1 },
  { op: 'add', path: '/toString/polluted', value: 1 },
  { op: 'copy', from: '/constructor', path: '/x' },
  { op: 'copy', from: '/list/0/0', path: '/x' },
  { op: 'move', from: '/map', path: '/map/inside' },
])('%j is refused by its number', (operation) => {
  expect(() => apply({ op: 'add', path: '/fine', value: 1 }, operation)).toThrow(/^Operation 2 of the patch/);
  expect({}.toString).not.toHaveProperty('polluted');
});

test('__proto__ and constructor are ordinary keys', () => {
  const result = apply(
    { op: 'replace', path: '', value: {} },
    { op: 'add', path: '/__proto__', value: {} },
    { op: 'add', path: '/__proto__/polluted', value: 1 },
    { op: 'copy', from: '/__proto__', path: '/constructor' },
  );
  expect(JSON.stringify(result)).toBe('{"__proto__":{"polluted":1},"constructor":{"polluted":1}}');
  expect({}).not.toHaveProperty('polluted');
});

test('a patch that doubles or deepens the document again and again meets a limit', () => {
  const doubling = Array.from({ length: 60 }, (_, n) => ({ op: 'copy', from: '', path: `/copy${n}` }));
  expect(() => apply(...doubling)).toThrow('past the limit of 1 MB');
  expect(() => apply(...Array(60).fill({ op: 'copy', from: '/map', path: '/map/map' }))).toThrow('nesting limit');
});
