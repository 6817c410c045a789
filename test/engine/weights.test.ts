import { expect, test } from 'vitest';
import { fillWeights } from '../../lib/model/weights.ts';

const filled = (...weights) => fillWeights(weights.map((weight) => ({ weight }))).map(({ weight }) => weight);

test('variants given no weights get whole ones that total 1000', () => {
  expect(filled(undefined, undefined, undefined)).toEqual([334, 333, 333]);
});

test('given weights are kept, and the others share what is left', () => {
  expect(filled(1, 2)).toEqual([1, 2]);
  expect(filled(undefined, 0, 899, undefined)).toEqual([51, 0, 899, 50]);
  expect(filled(2000, undefined)).toEqual([2000, 0]);
});
