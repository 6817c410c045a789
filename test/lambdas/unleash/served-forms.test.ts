import { describe, expect, test } from 'vitest';
import { sdkPattern } from '../../../lib/portability/sdk-pattern.ts';
import { useGuidon } from '../../support/guidon.ts';
import { connectSdk } from '../../support/unleash-sdk.ts';

// Why Go, Python and Java need these forms is shown by `npm run test:interop`, which runs their SDKs.

const guidon = useGuidon({ demo: false });
const FEATURES = '/api/client/features';
const V2 = { headers: { 'Unleash-Client-Spec': '5.2.2' } };
const NOBODY = { contextName: 'userId', operator: 'IN', values: [] };
const AB = ['a', 'b'].map((name) => ({ name, weight: 500 }));
const USERS = Array.from({ length: 40 }, (_, index) => `u${index}`);

const on = (name: string, strategies: object[], others = {}) => ({ name, enabled: true, strategies, ...others });
const rollout = (parameters: object, others = {}) => ({ name: 'flexibleRollout', parameters, ...others });
const where = (contextName: string, operator: string, operand: object) => ({
  name: 'default',
  constraints: [{ contextName, operator, ...operand }],
});

/** How the flag `f` goes out, and how the admin API marks it. */
async function served(...flags: object[]) {
  const set = await guidon.newSet({ flags });
  const { portable, portableReason } = (await set.get('/api/admin/features/f')).body;
  return { set, portable, portableReason, ...(await set.get(`${FEATURES}/f`)).body };
}

async function expectNodeToAgree(set, properties = {}) {
  const sdk = await connectSdk(guidon.url, set.name);
  const ours = await Promise.all(
    USERS.map(async (userId) => {
      const { body } = await set.post(`/set/${set.name}/evaluate`, { context: { userId, properties } });
      const found = body.features.find(({ name }) => name === 'f');
      return found !== undefined && (found.variant?.name ?? 'disabled');
    }),
  );
  const theirs = USERS.map((userId) => sdk.getVariant('f', { userId, properties }));
  expect(theirs.map(({ feature_enabled, name }) => feature_enabled && name)).toEqual(ours);
  expect(new Set(ours).size).toBeGreaterThan(1);
}

describe('a rule goes out in a form that every SDK reads', () => {
  test.each([
    ['no stickiness', rollout({ rollout: 50, groupId: 'g' }), { rollout: '50', groupId: 'g', stickiness: 'default' }],
    ['no group', rollout({ rollout: '50', stickiness: '' }), { rollout: '50', groupId: '', stickiness: 'default' }],
    ['a fraction', rollout({ rollout: '12.5', groupId: 7 }), { rollout: '12', groupId: '7', stickiness: 'default' }],
    [
      "Izanami's 100%",
      { name: 'izanamiPercentage', parameters: { percentage: 100 } },
      { percentage: '100', groupId: '' },
    ],
    ['variants on default', { name: 'default', variants: AB }, { groupId: 'undefined' }],
    [
      'variants with a stickiness of their own',
      { name: 'default', parameters: { groupId: 'g' }, variants: AB.map((each) => ({ ...each, stickiness: 'team' })) },
      { groupId: 'g', stickiness: 'team' },
    ],
    [
      'a random rollout',
      { name: 'gradualRolloutRandom', parameters: { percentage: 1 } },
      { rollout: '1', groupId: '', stickiness: 'random' },
    ],
    ['a pasted list', { name: 'userWithId', parameters: { userIds: ' ann,\nbob,\ncy\n' } }, { userIds: 'ann,bob,cy' }],
  ])('with %s', async (_, strategy, parameters) => {
    const { strategies, portable, portableReason } = await served(on('f', [strategy]));
    expect([strategies.map((each) => each.parameters), portable, portableReason]).toEqual([
      [parameters],
      true,
      undefined,
    ]);
  });

  test.each([
    ['currentTime', 'DATE_AFTER', { value: '2020-01-01' }, { value: '2020-01-01T00:00:00.000Z' }],
    ['currentTime', 'DATE_BEFORE', { value: '2020-01-01T02:00+0200' }, { value: '2020-01-01T00:00:00.000Z' }],
    ['version', 'SEMVER_GT', { value: 'v2.0.0' }, { value: '2.0.0' }],
    ['userId', 'IN', { values: [' u1 ', ''] }, { values: ['u1'] }],
    ['age', 'NUM_LT', { value: ' .5', values: ['x'] }, { value: '0.5' }],
    ['id', 'NUM_EQ', { value: '9007199254740993' }, { value: '9007199254740993' }],
    ['version', 'SEMVER_EQ', { value: '2.0.0-rc.1+b7' }, { value: '2.0.0-rc.1' }],
    ['plan', 'REGEX', { value: '^\\d{' }, { value: '^[0-9]\\{' }],
  ])('%s %s %j', async (contextName, operator, given, sent) => {
    const { strategies, portable } = await served(on('f', [where(contextName, operator, given)]));
    expect([strategies[0].constraints, portable]).toEqual([[{ contextName, operator, ...sent }], true]);
  });

  test('IPv4 entries of an address list go as ranges, and the others letter for letter', async () => {
    const { strategies } = await served(
      on('f', [{ name: 'remoteAddress', parameters: { IPs: '10.0.0.0/08, ::1/0' } }]),
    );
    expect(strategies).toEqual([
      { name: 'remoteAddress', parameters: { IPs: '10.0.0.0/8' } },
      { ...where('remoteAddress', 'IN', { values: ['::1/0'] }), parameters: {} },
    ]);
  });

  test('"at least" a version goes as "not below" it, which the Java SDK has', async () => {
    const { strategies, portable } = await served(on('f', [where('v', 'SEMVER_GTE', { value: 'v2.0.0' })]));
    expect(portable).toBe(true);
    expect(strategies[0].constraints).toEqual([
      { contextName: 'v', operator: 'SEMVER_LT', value: '2.0.0', inverted: true },
      { contextName: 'v', operator: 'SEMVER_GT', value: '0.0.0-0' },
    ]);
  });

  test('a list with no values is no condition, or passes nobody', async () => {
    const { strategies } = await served(
      on(
        'f',
        [true, false].map((inverted) => where('a', 'STR_CONTAINS', { values: [], inverted })),
      ),
    );
    expect(strategies.map(({ constraints }) => constraints)).toEqual([undefined, [NOBODY]]);
  });

  test.each([
    ['[\\w-.]+@a\\.b$', '[0-9A-Za-z_\\-\\.]+@a\\.b$', false],
    ['\\Qa{\\E\\\\', 'a\\{\\x5c', false],
    ['[a&&b[]\\<', '[a\\&\\&b\\[]<', false],
    ['(?i)(?P<n>a|)\\141*', '(?i)(a|)\\x{61}*', true],
  ])('the pattern %s', (pattern, text, matchesEmpty) => {
    expect(sdkPattern(pattern)).toMatchObject({ text, matchesEmpty });
  });

  test('nothing is sent that makes the Python and Java SDKs refuse the answer or panic', async () => {
    const custom = { name: 'homeMade', parameters: { limit: 5, '\ud83d': { a: null } }, segments: [2 ** 31] };
    const set = await guidon.newSet({
      flags: [
        on('f', [custom], { description: '\ud83d', variants: [{ name: 'a', weight: 1, weightType: 'fixed' }] }),
        on('g', [], { variants: [{ name: 'a', weight: 0 }] }),
      ],
    });
    const { constraints } = where('plan', 'IN', { values: ['pro'] });
    await set.edit(
      (draft) => void draft.segments.set(`${2 ** 31}`, { id: 2 ** 31, name: 's', description: '', constraints }),
    );
    const { features, segments } = (await set.get(FEATURES, V2)).body;
    expect(features[0].strategies).toEqual([
      { name: 'homeMade', parameters: { limit: '5', '\ufffd': '{"a":null}' }, constraints, variants: [] },
    ]);
    expect(features.map(({ variants }) => variants)).toEqual([[{ name: 'a', weight: 1 }], []]);
    expect([features[0].description, segments]).toEqual(['\ufffd', []]);
  });
});

describe('users keep their places in the Node SDK', () => {
  test.each([
    ['no group', rollout({ rollout: 50 }), true],
    ['a group that is not ASCII', rollout({ rollout: 50, groupId: 'größe' }, { variants: AB }), true],
    ['variants and no group', { name: 'default', variants: AB }, true],
    ['a rollout, variants and no group', rollout({ rollout: 50 }, { variants: AB }), false],
    ['a quote in the group', rollout({ rollout: 50, groupId: 'a"b' }), false],
  ])('with %s', async (_, strategy, isPortable) => {
    const { set, portable } = await served(on('f', [strategy]));
    expect(portable).toBe(isPortable);
    await expectNodeToAgree(set);
  });

  test("with a parent's variant that the Go SDK would not check", async () => {
    const child = on('f', [], { dependencies: [{ feature: 'parent', variants: ['a'] }] });
    const { set, portableReason } = await served(child, on('parent', [], { variants: AB }));
    expect(portableReason).toContain('needs a variant of "parent"');
    await expectNodeToAgree(set);
  });
});

describe('what cannot be made to agree is not portable, and says why', () => {
  test.each([
    [{ name: 'canary', parameters: { percentage: 5 } }, 'the strategy "canary"'],
    [{ name: 'applicationHostname', parameters: { hostNames: 'web' } }, 'its own host'],
    [where('age', 'NUM_LT', { value: '18', inverted: true }), 'Use the opposite operator'],
    [where('plan', 'REGEX', { value: '.*' }), 'matches an empty value'],
    [where('plan', 'REGEX', { value: '\\pL{900}' }), 'too large or too unusual'],
    [where('ip', 'IN_CIDR', { values: ['10.0.0.0/8'] }), 'Java SDK'],
    [where('path', 'NOT_IN', { values: ['C:\\'] }), 'lists "C:\\\\"'],
    [where('a"b', 'IN', { values: ['x'] }), 'is on a field'],
    [
      { name: 'default', variants: [AB[0], { ...AB[1], overrides: [{ contextName: 'userId', values: ['7'] }] }] },
      'ignore overrides',
    ],
  ])('%j', async (strategy, why) => {
    const { set, portable, portableReason } = await served(
      on('f', [strategy]),
      on('child', [], { dependencies: [{ feature: 'f', variants: ['a', 'disabled'] }] }),
    );
    expect([portable, portableReason]).toEqual([false, expect.stringContaining(why)]);
    expect((await set.get('/api/admin/features/child')).body.portableReason).toBe(
      `In the parent "f": ${portableReason}`,
    );
  });

  test('a date in a field is off in the Node SDK, which would read the clock', async () => {
    const { set, portable } = await served(on('f', [where('joined', 'DATE_AFTER', { value: '2025-01-01' })]));
    const sdk = await connectSdk(guidon.url, set.name);
    expect([portable, sdk.isEnabled('f', { properties: { joined: '2019-01-01T00:00:00Z' } })]).toEqual([false, false]);
  });

  test('the reason follows a segment, and may be written back', async () => {
    const set = await guidon.newSet();
    await set.post('/api/admin/segments', { name: 'adults', constraints: [] });
    const created = await set.post('/api/admin/features', on('f', [{ name: 'default', segments: [1] }]));
    expect(created.body).not.toHaveProperty('portableReason');
    await set.put('/api/admin/segments/1', {
      constraints: where('age', 'NUM_LT', { value: '18', inverted: true }).constraints,
    });
    const { body } = await set.get('/api/admin/features/f');
    expect(body.portableReason).toMatch(/^In the segment "adults": /);
    expect((await set.put('/api/admin/features/f', body)).body).toEqual(body);
  });
});

test("Izanami's health check needs no key", async () => {
  expect(await guidon.get('/api/_health', { key: null })).toMatchObject({ status: 200, text: '{}' });
});
