import { createRequire } from 'node:module';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { canaryBucket } from '../../lib/engine/hashes/canary.ts';
import { izanamiBucket } from '../../lib/engine/hashes/izanami.ts';
import { ROLLOUT_SEED, UnleashGroup, VARIANT_SEED } from '../../lib/engine/hashes/unleash.ts';

const require = createRequire(import.meta.url);
const vectors = require('../fixtures/buckets.json');
const sdk = require('unleash-client/lib/strategy/util.js');

test('the canary and Izanami hashes give the recorded buckets', () => {
  expect(vectors.map(({ id }) => ({ id, canary: canaryBucket(id), izanami: izanamiBucket(id) }))).toEqual(vectors);
});

test('a salt is appended to the user id', () => {
  expect(canaryBucket('me', '2')).toBe(13);
});

test('the Unleash hash reads UTF-8, where the Node SDK does not', () => {
  expect(new UnleashGroup('f', ROLLOUT_SEED).bucket('zoë', 100)).toBe(21);
  expect(sdk.normalizedStrategyValue('zoë', 'f')).toBe(38);
});

test("the Unleash hash equals the SDK's hash of the same bytes, at every length", () => {
  const text = fc.oneof(fc.string(), fc.string({ unit: 'grapheme', maxLength: 300, size: 'max' }));
  const bytes = (value) => Buffer.from(value).toString('latin1');
  const agrees = fc.property(text, text, fc.integer({ min: 1, max: 5_000_000 }), (group, id, total) => {
    expect(new UnleashGroup(group, VARIANT_SEED).bucket(id, total)).toBe(
      sdk.normalizedVariantValue(bytes(id), bytes(group), total),
    );
  });
  fc.assert(agrees, { seed: 1, numRuns: 500 });
});
