import { expect, test } from 'vitest';
import { NOON } from '../support/arbitrary-flags.ts';
import { useGuidon } from '../support/guidon.ts';
import { expectationsFor } from './comparison.ts';
import { ask, jobFor, SDKS } from './sdks.ts';

const guidon = useGuidon({ demo: false });

const where = (operator: string, operand: string | string[], more = {}) => ({
  strategies: [
    {
      name: 'default',
      constraints: [{ contextName: 'x', operator, [Array.isArray(operand) ? 'values' : 'value']: operand, ...more }],
    },
  ],
});
const rule = (name: string, parameters: object) => ({ strategies: [{ name, parameters }] });
const x = (...values: string[]) => values.map((value) => ({ properties: { x: value } }));
const many = (make) => Array.from({ length: 24 }, (_, index) => make(index));
const TEN = rule('remoteAddress', { IPs: '10.0.0.0/8' });
const VARIANTS = { variants: ['a', 'b', 'c'].map((name) => ({ name, weight: 1 })) };

/** The table "Where a caller's context matters" of the manual: a portable flag, contexts, and the SDKs that differ. */
const CASES = {
  'an id that is not ASCII': [
    rule('flexibleRollout', { rollout: 50, groupId: 'g' }),
    many((id) => ({ userId: `zoë${id}` })),
    'node',
  ],
  'an empty user id': [rule('izanamiPercentage', { percentage: 100 }), [{ userId: '' }], 'python java'],
  'a user id under properties': [
    where('IN', ['7'], { contextName: 'userId' }),
    [{ properties: { userId: '7' } }],
    'go',
  ],
  'variants for a caller with only an address': [
    VARIANTS,
    many((id) => ({ remoteAddress: `10.0.0.${id}` })),
    'python java',
  ],
  'an empty or hexadecimal number': [where('NUM_LT', '18'), x('', '0x10'), 'node'],
  'a number with spaces': [where('NUM_LT', '18'), x(' 7 '), 'python java go'],
  'infinity, as JavaScript writes it': [where('NUM_GT', '18'), x('Infinity'), 'node python java'],
  'infinity, as Go writes it': [where('NUM_GT', '18'), x('Inf'), 'python java go'],
  'a number of over 15 digits': [where('NUM_EQ', '9007199254740993'), x('9007199254740992'), 'go'],
  'a version with spaces': [where('SEMVER_EQ', '1.2.3'), x(' 1.2.3 '), 'python java go'],
  'a version with a build': [where('SEMVER_EQ', '1.2.3'), x('1.2.3+45'), 'java'],
  'a range in place of an address': [TEN, [{ remoteAddress: '10.0.0.0/24' }], 'python java go'],
  'an address with spaces': [TEN, [{ remoteAddress: ' 10.0.0.1' }], 'go'],
  'an IPv4 address inside an IPv6 one': [TEN, [{ remoteAddress: '::ffff:10.0.0.1' }], 'go'],
  'a letter with an unusual lower case': [where('STR_ENDS_WITH', ['ς'], { caseInsensitive: true }), x('ΟΔΟΣ'), 'go'],
  'a word boundary beside a letter that is not ASCII': [where('REGEX', 'caf\\b'), x('café'), 'python java'],
  'a digit that is not ASCII': [where('REGEX', '\\d'), x('٣'), ''],
  'a version that is not whole': [where('SEMVER_GT', '1.2.3'), x('4.2', 'v4.2.0', '04.2.0', ''), ''],
  'an empty property': [where('NOT_IN', ['a', '']), x(''), ''],
};

test('SDKs differ on a portable flag for the contexts that the manual lists, and not for their neighbours', async () => {
  const base = { appName: 'shop', environment: 'production', currentTime: new Date(NOON).toISOString() };
  const cases = [];
  for (const [title, [flag, contexts]] of Object.entries(CASES)) {
    const set = await guidon.newSet({ flags: [{ name: 'f', enabled: true, ...flag }] });
    cases.push({
      title,
      ...(await expectationsFor(
        set,
        contexts.map((context) => ({ ...base, ...context })),
      )),
    });
  }
  expect(cases.filter(({ flags }) => !flags[0].portable)).toEqual([]);

  const jobs = cases.map(({ set, contexts }) => jobFor(guidon.url, set, ['f'], contexts));
  const results = await Promise.all(SDKS.map((sdk) => ask(sdk, jobs)));
  const found = cases.map(({ title, ours }, job) => {
    const differing = SDKS.filter((_, sdk) => JSON.stringify(results[sdk][job].answers) !== JSON.stringify(ours));
    return [title, differing.join(' ')];
  });
  expect(found).toEqual(Object.entries(CASES).map(([title, [, , sdks]]) => [title, sdks]));
});
