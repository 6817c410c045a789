import fc from 'fast-check';
import { beforeAll, describe, expect, it } from 'vitest';
import { fileJson } from '../../lib/model/size.ts';
import { anyFlags, anySegments, asciiContext, NOON } from '../support/arbitrary-flags.ts';
import { useGuidon } from '../support/guidon.ts';

const guidon = useGuidon();
beforeAll(() => {
  guidon.time.now = NOON;
});

async function ok(request) {
  const answer = await request;
  expect(answer.status, answer.text).toBeLessThan(300);
  return answer.body;
}

/** Each reads the flag `f0` in its own form, and writes back what `edit` makes of that. */
const DIALECTS = {
  Flipper: async (set, edit) => {
    const { features, ETag } = await ok(guidon.get(`/set/${set.name}`));
    const body = { features: { ...features, f0: edit(features.f0) } };
    await ok(guidon.put(`/set/${set.name}`, body, { headers: { 'if-match': ETag } }));
  },
  Unleash: async (set, edit) =>
    ok(set.put('/api/admin/features/f0', edit(await ok(set.get('/api/admin/features/f0'))))),
  "Unleash's client API": async (set, edit) =>
    ok(set.put('/api/admin/features/f0', edit(await ok(set.get('/api/client/features/f0'))))),
  Izanami: async (set, edit) => ok(set.put('/api/features/f0', edit(await ok(set.get('/api/features/f0'))))),
};

async function setWith(flags, segments = [], timeZone = 'Europe/London') {
  const set = await guidon.newSet({ timeZone });
  await ok(set.post('/api/admin/state/import', fileJson({ guidon: 1, features: flags, segments })));
  return set;
}

const percentage = fc.nat(100);
const izanamiForm = fc.oneof(
  fc.record({ activationStrategy: fc.constant('NO_STRATEGY'), parameters: fc.constantFrom(undefined, { any: [1] }) }),
  percentage.map((percentage) => ({ activationStrategy: 'PERCENTAGE', parameters: { percentage } })),
  fc.constantFrom(
    { activationStrategy: 'RELEASE_DATE', parameters: { releaseDate: '15/06/2030 13:00' } },
    { activationStrategy: 'DATE_RANGE', parameters: { from: '2030-01-01 00:00:00', to: '2030-07-01 00:00:00' } },
    { activationStrategy: 'HOUR_RANGE', parameters: { startAt: '22:00', endAt: '9:05' } },
    { activationStrategy: 'CUSTOMERS_LIST', parameters: { customers: ['a,b', ' c'] } },
    { activationStrategy: 'SCRIPT', parameters: { type: 'scala', script: 'enabled()' } },
    { activationStrategy: 'GLOBAL_SCRIPT', parameters: { ref: 'later' } },
  ),
);

/** For each dialect, ways to make a set whose `f0` was written in it. */
const ORIGINS = {
  Flipper: percentage.map((share) => async () => {
    const set = await setWith([]);
    await DIALECTS.Flipper(set, () => ({ pctUsers: share / 100 }));
    return set;
  }),
  Unleash: fc.tuple(anyFlags(3), anySegments).map((state) => () => setWith(...state)),
  Izanami: fc.tuple(izanamiForm, fc.boolean()).map(([form, enabled]) => async () => {
    const set = await setWith([]);
    await ok(set.post('/api/features', { id: 'f0', enabled, ...form }));
    return set;
  }),
};

describe.each(Object.keys(ORIGINS))('a flag written in %s', (origin) => {
  it.each(Object.keys(DIALECTS))(
    'is unchanged by a round trip in %s, and an edit changes one field',
    async (dialect) => {
      const property = fc.asyncProperty(ORIGINS[origin], async (create) => {
        const set = await create();
        const before = await set.stored();
        await DIALECTS[dialect](set, (read) => read);
        expect((await set.stored()).revision).toBe(before.revision);

        await DIALECTS[dialect](set, (read) => ({ ...read, description: 'edited' }));
        const flags = new Map(before.content.flags).set('f0', {
          ...before.content.flags.get('f0'),
          description: 'edited',
        });
        expect((await set.stored()).content).toEqual({ ...before.content, flags });
      });
      await fc.assert(property, { seed: 1, numRuns: origin === 'Unleash' ? 60 : 15 });
    },
  );
});

describe('for the same flags and user', () => {
  const NAMES = ['f0', 'f1', 'f2', 'f3', 'f4', 'f5'];
  const namesOf = (items, isOn = () => true) => items.filter(isOn).map((item) => item.name ?? item.key ?? item.id);
  async function oneByOne(isOn) {
    const verdicts = await Promise.all(NAMES.map(isOn));
    return NAMES.filter((_, index) => verdicts[index]);
  }

  /** Each route's list of the flags that are on. */
  async function verdictsEverywhere(set, context) {
    const { userId, properties, ...fields } = context;
    const izanami = { id: userId, ...fields, ...properties };
    const ofrep = { context: { targetingKey: userId, ...fields, ...properties } };
    const query = new URLSearchParams({ userId, ...fields, ...properties });
    const tree = await ok(set.post('/api/tree/features', izanami));
    const isOnInOfrep = ({ value }) => value;
    return {
      evaluate: namesOf((await ok(guidon.post(`/set/${set.name}/evaluate`, { context }))).features),
      frontend: namesOf((await ok(set.get(`/api/frontend?${query}`))).toggles),
      frontendPost: namesOf((await ok(set.post('/api/frontend', { context }))).toggles),
      ofrepBulk: namesOf((await ok(set.post('/ofrep/v1/evaluate/flags', ofrep))).flags, isOnInOfrep),
      ofrep: await oneByOne(async (name) => isOnInOfrep(await ok(set.post(`/ofrep/v1/evaluate/flags/${name}`, ofrep)))),
      check: await oneByOne(async (name) => (await ok(set.post(`/api/features/${name}/check`, izanami))).active),
      checks: namesOf((await ok(set.post('/api/features/_checks', izanami))).results, ({ active }) => active),
      tree: NAMES.filter((name) => tree[name].active),
      explain: namesOf((await ok(set.post('/api/admin/explain', { context }))).features, ({ on }) => on),
    };
  }

  it('every route gives the same verdicts', async () => {
    const seen = new Set();
    const property = fc.asyncProperty(
      anyFlags(NAMES.length),
      anySegments,
      asciiContext,
      async (flags, segments, context) => {
        // OFREP's value is the verdict only for a boolean flag.
        const set = await setWith(
          flags.map(({ valueType, ...flag }) => flag),
          segments,
        );
        const { evaluate, ...others } = await verdictsEverywhere(set, context);
        for (const [route, names] of Object.entries(others)) expect([route, names]).toEqual([route, evaluate]);
        seen.add(evaluate.length);
      },
    );
    await fc.assert(property, { seed: 2, numRuns: 40, endOnFailure: true });
    expect(seen.size).toBeGreaterThan(3);
  });

  it('the canary lookup agrees with evaluate', async () => {
    const property = fc.asyncProperty(
      anyFlags(NAMES.length),
      anySegments,
      asciiContext,
      async (flags, segments, { userId }) => {
        // The lookup carries no session, and a rule that is sticky on one then draws at random.
        const set = await setWith(
          JSON.parse(JSON.stringify(flags).replaceAll('"stickiness":"sessionId"', '"stickiness":"userId"')),
          segments,
        );
        const lookup = await ok(guidon.get(`/set/${set.name}/features?user_id=${encodeURIComponent(userId)}`));
        expect(lookup.features).toEqual(
          namesOf((await ok(guidon.post(`/set/${set.name}/evaluate`, { context: { userId } }))).features),
        );
      },
    );
    await fc.assert(property, { seed: 3, numRuns: 40, endOnFailure: true });
  });
});
