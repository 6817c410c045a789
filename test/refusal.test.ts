import { expect, test } from 'vitest';
import { parseJson } from '../lib/model/parse.ts';
import { quote } from '../lib/refusal.ts';

test('a long quotation is never cut through a character', () => {
  expect(quote(`${'a'.repeat(199)}😀b`)).toBe(`"${'a'.repeat(199)}…"`);
  expect(quote(`${'a'.repeat(198)}😀b`)).toBe(`"${'a'.repeat(198)}😀…"`);
});

test('a message holds no half of a character, though the JSON parser names one', () => {
  expect(() => parseJson('{"a": 😀}', 'body')).toThrow(/^The body is not JSON: \P{Cs}+$/u);
});
