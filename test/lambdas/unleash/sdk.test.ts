import { once } from 'node:events';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { anyFlags, anySegments, asciiContext, NOON, portableFlags } from '../../support/arbitrary-flags.ts';
import { useGuidon } from '../../support/guidon.ts';
import { connectSdk } from '../../support/unleash-sdk.ts';
import { specificationFiles } from '../../support/unleash-specification.ts';

const guidon = useGuidon();

async function imported(file) {
  const set = await guidon.newSet();
  expect((await set.post('/api/admin/state/import', file)).status).toBe(202);
  return set;
}

/** For each flag, what Guidon and the SDK answer: its variant's name and payload, or false if it is off. */
async function answers(set, sdk, names, context, time) {
  const { body } = await set.post(`/set/${set.name}/evaluate`, { context, at: new Date(time).toISOString() });
  const on = new Map(body.features.map(({ name, variant }) => [name, [variant?.name ?? 'disabled', variant?.payload]]));
  return names.map((name) => {
    const variant = sdk.getVariant(name, { ...context, currentTime: new Date(time) });
    return { name, ours: on.get(name) ?? false, theirs: variant.feature_enabled && [variant.name, variant.payload] };
  });
}

describe("Unleash's client specification, imported over HTTP and read by unleash-client", () => {
  test.each(specificationFiles())('$name', async ({ state, tests, variantTests }) => {
    const sdk = await connectSdk(guidon.url, (await imported(state)).name);
    for (const { description, toggleName, context, expectedResult } of tests) {
      expect(sdk.isEnabled(toggleName, context), description).toBe(expectedResult);
    }
    for (const { description, toggleName, context, expectedResult } of variantTests) {
      const { featureEnabled: _, ...variant } = sdk.getVariant(toggleName, context);
      expect(variant, description).toEqual(expectedResult);
    }
  });
});

describe('random flags', () => {
  const asked = fc.array(fc.tuple(asciiContext, fc.integer({ min: NOON - 2, max: NOON + 2 })), {
    minLength: 10,
    maxLength: 10,
  });

  async function* comparisons(flags, runs, sdkOptions = () => ({})) {
    for (const [features, segments, questions] of fc.sample(fc.tuple(flags, anySegments, asked), runs)) {
      const set = await imported({ guidon: 1, features, segments });
      const listed = (await set.get('/api/admin/features')).body.features;
      const sdk = await connectSdk(guidon.url, set.name, await sdkOptions(set));
      const names = listed.map(({ name }) => name);
      for (const [context, time] of questions) {
        for (const [index, answer] of (await answers(set, sdk, names, context, time)).entries()) {
          yield {
            ...answer,
            flag: listed[index],
            case: JSON.stringify({ flag: listed[index], segments, context, time }),
          };
        }
      }
    }
  }

  test('get the same verdict and variant from Guidon and unleash-client, 10,000 times', async () => {
    const seen = { all: 0, on: 0, withVariant: 0 };
    for await (const each of comparisons(portableFlags(25), { seed: 3, numRuns: 40 })) {
      expect(each.theirs, each.case).toEqual(each.ours);
      // Other SDKs may differ, and the reason then says which.
      if (!each.flag.portable) expect(each.flag.portableReason).toMatch(/Go SDK|Java SDK|only .* Node|variant of/);
      seen.all += 1;
      if (each.ours) seen.on += 1;
      if (each.ours && each.ours[0] !== 'disabled') seen.withVariant += 1;
    }
    expect(seen.all).toBe(10_000);
    expect(seen.on).toBeGreaterThan(2000);
    expect(seen.withVariant).toBeGreaterThan(1000);
  });

  test('get them from version 1 of the format too', async () => {
    const fromVersion1 = async (set) => {
      const { features } = (await set.get('/api/client/features')).body;
      return { refreshInterval: 0, bootstrap: { data: features } };
    };
    for await (const each of comparisons(portableFlags(25), { seed: 4, numRuns: 8 }, fromVersion1)) {
      expect(each.theirs, each.case).toEqual(each.ours);
    }
  });

  test('are never on in the SDK and off in Guidon, and differ only if marked as not portable', async () => {
    let differences = 0;
    // A custom strategy that the engine runs is served untouched, for an SDK that has it too. This one has not.
    const flags = anyFlags(25).map((all) =>
      JSON.parse(JSON.stringify(all).replaceAll('ActiveForUserWithId', 'unknown')),
    );
    for await (const each of comparisons(flags, { seed: 5, numRuns: 16 })) {
      if (each.flag.portable) expect(each.theirs, each.case).toEqual(each.ours);
      if (!each.ours) expect(each.theirs, each.case).toBe(false);
      else if (!each.theirs) differences += 1;
    }
    expect(differences).toBeGreaterThan(0);
  });
});

test('dated flags turn on and off in the SDK at the same millisecond as in Guidon', async () => {
  const [from, to] = ['2030-06-15T13:00:00+01:00', '2030-06-16T12:00:00Z'];
  const dated = (name, strategy, parameters) => ({ name, enabled: true, strategies: [{ name: strategy, parameters }] });
  const set = await guidon.newSet({
    flags: [
      dated('release', 'releaseDate', { at: from }),
      dated('range', 'dateRange', { from, to }),
      dated('instant', 'dateRange', { from, to: from }),
      dated('always', 'dateRange', { from: '0000-01-01T00:00:00Z', to: '9999-12-31T23:59:59.999Z' }),
    ],
  });
  const sdk = await connectSdk(guidon.url, set.name);
  for (const [time, expected] of [
    [NOON - 1, ['always']],
    [NOON, ['release', 'range', 'instant', 'always']],
    [NOON + 1, ['release', 'range', 'always']],
    [Date.parse(to), ['release', 'range', 'always']],
    [Date.parse(to) + 1, ['release', 'always']],
  ]) {
    const all = await answers(set, sdk, ['release', 'range', 'instant', 'always'], {}, time);
    expect(all.filter(({ ours }) => ours).map(({ name }) => name)).toEqual(expected);
    expect(all.filter(({ theirs }) => theirs).map(({ name }) => name)).toEqual(expected);
  }
});

test.each([
  ['u9', 50, true],
  ['u13', 50, false],
  ['u26', 0, false],
  ['u41', 100, true],
])('in group f, %s at %i%% is %s for Guidon and the SDK', async (userId, rollout, on) => {
  const strategies = [{ name: 'flexibleRollout', parameters: { groupId: 'f', rollout } }];
  const set = await guidon.newSet({ flags: [{ name: 'f', enabled: true, strategies }] });
  const [{ ours, theirs }] = await answers(set, await connectSdk(guidon.url, set.name), ['f'], { userId }, NOON);
  expect([Boolean(ours), Boolean(theirs)]).toEqual([on, on]);
});

test("Izanami's 100% still needs a user in the SDK, and a canary's does not", async () => {
  const full = (name) => ({ name, enabled: true, strategies: [{ name, parameters: { percentage: 100 } }] });
  const set = await guidon.newSet({ flags: [full('izanamiPercentage'), full('canary')] });
  const sdk = await connectSdk(guidon.url, set.name);
  expect([sdk.isEnabled('izanamiPercentage'), sdk.isEnabled('canary')]).toEqual([false, true]);
});

test('an SDK that polls under a filter gets 304s, then a change of a parent outside the filter', async () => {
  const child = { name: 'shop.child', enabled: true, dependencies: [{ feature: 'parent' }] };
  const set = await guidon.newSet({ flags: [{ name: 'parent' }, { name: 'other', enabled: true }, child] });
  const sdk = await connectSdk(guidon.url, set.name, { namePrefix: 'shop.', refreshInterval: 20 });
  await once(sdk, 'unchanged');
  expect([sdk.isEnabled('shop.child'), sdk.isEnabled('other')]).toEqual([false, false]);
  await set.post('/api/admin/features/parent/toggle/on');
  await expect.poll(() => sdk.isEnabled('shop.child')).toBe(true);
});
