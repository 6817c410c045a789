import { beforeAll, expect, test } from 'vitest';
import { rulesInV0, segmentInV0 } from '../../lib/dialects/unleash/client-flag-v0.ts';
import { NOON } from '../support/arbitrary-flags.ts';
import { useGuidon } from '../support/guidon.ts';
import { expectationsFor, faultsOfSdks, shortest } from './comparison.ts';
import { context, flipperFeature, izanamiFeature, rampSteps, sample, soundFlag, soundSegments } from './generated.ts';
import { SDKS, serveFeatures, serveVersion1 } from './sdks.ts';

const guidon = useGuidon({ demo: false });
const ADMIN = '/api/admin/features';

async function written(request) {
  const { status, text } = await request;
  expect(status, text).toBeLessThan(300);
}

const named = (prefix: string, flags) => flags.map((flag, index) => ({ name: `${prefix}-${index}`, ...flag }));

/** Flags of which the first thirty may be the others' parents, and the three segments that they use. */
function family(count: number, salt: number) {
  const parents = named('parent', sample(soundFlag([]), 30, salt));
  const children = named('flag', sample(soundFlag(parents.map(({ name }) => name)), count - 30, salt + 1));
  const segments = sample(soundSegments, 3, salt).map((constraints, at) => ({
    id: at + 1,
    name: `s${at}`,
    constraints,
  }));
  return { features: [...parents, ...children], segments };
}

const [CREATED, APPLIED, IMPORTED] = [family(300, 10), family(800, 20), family(800, 30)];

/** Each fills a set through one way of writing. */
const WRITERS = {
  async "Unleash's admin API"(set) {
    const { features, segments } = CREATED;
    for (const segment of segments) await written(set.post('/api/admin/segments', segment));
    for (const feature of features) await written(set.post(ADMIN, feature));
  },
  apply: (set) => written(set.post('/api/admin/apply', { guidon: 1, ...APPLIED })),
  "an import of Unleash's": (set) => written(set.post('/api/admin/state/import', { version: 2, ...IMPORTED })),
  async Izanami(set) {
    const features = sample(izanamiFeature, 200).map((feature, index) => ({ id: `shop:${index}`, ...feature }));
    for (const feature of features.slice(0, 100)) await written(set.post('/api/features', feature));
    const lines = features.slice(100).map((feature) => JSON.stringify(feature));
    await written(set.post('/api/features.ndjson', lines.join('\n')));
  },
  async Flipper(set) {
    await written(set.patch(`/set/${set.name}`, { rolloutHash: 'unleash' }));
    const features = sample(flipperFeature, 200).map((feature, index) => [`${index % 4 ? 'f' : 'ü'}${index}`, feature]);
    const headers = { 'if-match': (await set.get(`/set/${set.name}`)).headers.get('etag') };
    await written(set.put(`/set/${set.name}`, { features: Object.fromEntries(features) }, { headers }));
  },
  async 'the routes for rollouts and ramps'(set) {
    for (const [index, steps] of sample(rampSteps, 120).entries()) {
      const flag = `${ADMIN}/r${index}`;
      const variants = index % 2 ? [{ name: 'a' }, { name: 'b' }] : [];
      await written(set.post(ADMIN, { name: `r${index}`, variants }));
      const choice = { hash: 'unleash', enable: true };
      if (index % 3 === 0) await written(set.put(`${flag}/rollout`, { percentage: steps[0].percentage, ...choice }));
      else await written(set.put(`${flag}/ramp`, { steps, ...choice }));
      if (index % 9 === 1) await written(set.post(`${flag}/ramp/pause`, {}));
    }
  },
};

const sets = [];

beforeAll(async () => {
  guidon.time.now = NOON - 2 * 86_400_000;
  for (const [way, write] of Object.entries(WRITERS)) {
    const set = await guidon.newSet();
    await write(set);
    sets.push({ way, ...(await expectationsFor(set, sample(context, 20, sets.length))) });
  }
}, 900_000);

const withFewContexts = () =>
  sets.map((each) => ({ ...each, contexts: each.contexts.slice(0, 6), ours: each.ours.slice(0, 6) }));

test('over 2,000 of the flags are portable, and their answers are of every kind', () => {
  const portable = sets.map(({ flags }) => flags.filter((flag) => flag.portable).length);
  const answers = sets.flatMap(({ flags, ours }) =>
    ours.flatMap((row) => row.filter((answer, at) => answer && flags[at].portable)),
  );
  const on = answers.filter(([isOn]) => isOn);
  const withVariant = on.filter(([, , name]) => name !== 'disabled');
  console.info({ portable, compared: answers.length, on: on.length, withVariant: withVariant.length });
  for (const [index, { way, flags }] of sets.entries())
    expect(portable[index], way).toBeGreaterThan(0.75 * flags.length);
  expect(portable.reduce((sum, count) => sum + count)).toBeGreaterThan(2000);
  expect(answers.length - on.length).toBeGreaterThan(10_000);
  expect(on.length).toBeGreaterThan(10_000);
  expect(withVariant.length).toBeGreaterThan(4000);
});

test('every SDK that polls Guidon gives its verdict and variant', async () => {
  expect(shortest(await faultsOfSdks(guidon.url, sets))).toEqual([]);
});

test('so it does from version 1 of the format', async () => {
  expect(shortest(await faultsOfSdks(await serveVersion1(guidon), withFewContexts()))).toEqual([]);
});

test('the same comparison fails for every SDK on what Guidon 0.1.0 served', async () => {
  const url = await serveFeatures((name) => {
    const { content } = sets.find(({ set }) => set.name === name);
    const source = { content, timeZone: 'UTC' };
    return JSON.stringify({
      version: 2,
      features: [...content.flags.values()].map((flag) => ({ ...flag, ...rulesInV0(flag, source, 2) })),
      segments: [...content.segments.values()].map((segment) => ({ ...segment, constraints: segmentInV0(segment) })),
    });
  });
  const faults = await faultsOfSdks(url, withFewContexts());
  console.info(Object.fromEntries(SDKS.map((sdk) => [sdk, faults[sdk].length])));
  for (const sdk of SDKS)
    expect(
      faults[sdk].some((fault) => fault.startsWith('differs')),
      sdk,
    ).toBe(true);
  expect(faults.go.some((fault) => fault.startsWith('complains: panic'))).toBe(true);
});
