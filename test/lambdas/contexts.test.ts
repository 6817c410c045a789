import { describe, expect, it } from 'vitest';
import { useGuidon } from '../support/guidon.ts';
import { flagFor } from '../support/requests.ts';

const guidon = useGuidon({ demo: false });

const flagWith = (name, strategy) => ({ name, enabled: true, strategies: [{ name: 'default', ...strategy }] });
const where = (name, contextName, operator, operand) =>
  flagWith(name, { constraints: [{ contextName, operator, ...operand }] });

/** For each way to ask, the names of the flags that are on for a flat context. */
const WAYS = {
  evaluate: async (set, context) => (await set.post(`/set/${set.name}/evaluate`, { context })).body.features,
  'evaluate, with attributes': async (set, { userId, ...fields }) => {
    const attributes = pairsOf(fields).map(([name, value]) => ({ name, value }));
    return WAYS.evaluate(set, { userId, attributes });
  },
  'frontend, by query': async (set, context) =>
    (await set.get(`/api/frontend?${new URLSearchParams(pairsOf(context))}`)).body.toggles,
  'frontend, by properties in a query': (set, { userId, ...fields }) => {
    const bracketed = Object.entries(fields).map(([name, value]) => [`properties[${name}]`, value]);
    return WAYS['frontend, by query'](set, { userId, ...Object.fromEntries(bracketed) });
  },
  frontend: async (set, context) => (await set.post('/api/frontend', { context })).body.toggles,
  'frontend, with a bare context': async (set, context) => (await set.post('/api/frontend', context)).body.toggles,
  OFREP: (set, { userId, ...fields }) => inOfrep(set, { context: { targetingKey: userId, ...fields } }),
  'OFREP, with a bare context': (set, { userId, ...fields }) => inOfrep(set, { targetingKey: userId, ...fields }),
  Izanami: async (set, { userId, ...fields }) =>
    (await set.post('/api/features/_checks', { id: userId, ...fields })).body.results.filter(({ active }) => active),
  explain: async (set, context) =>
    (await set.post('/api/admin/explain', { context })).body.features.filter(({ on }) => on),
};

const pairsOf = (fields) =>
  Object.entries(fields).flatMap(([name, value]) => [value ?? []].flat().map((item) => [name, item]));
const inOfrep = async (set, body) =>
  (await set.post('/ofrep/v1/evaluate/flags', body)).body.flags.filter(({ value }) => value);
const namesOf = (flags) => flags.map(({ name, key, id }) => key ?? id ?? name);

describe.each(Object.keys(WAYS))('%s', (way) => {
  it('reads lists, dates, numbers and padded ids', async () => {
    const set = await guidon.newSet({
      flags: [
        where('allowed', 'groups', 'NOT_IN', { values: ['blocked'] }),
        flagWith('listed', { name: 'userWithId', parameters: { userIds: ' ann,\nbob,\ncy\n' } }),
        where('minor', 'age', 'NUM_LT', { value: '18' }),
        where('newcomer', 'joined', 'DATE_AFTER', { value: '2025-01-01' }),
        flagFor('staff', 'groups', 'staff'),
      ],
    });
    const ask = async (context) => namesOf(await WAYS[way](set, context));
    const ann = { userId: 'ann', groups: ['staff', 'beta'], age: '17', joined: '2026-03-01T10:00:00Z' };
    expect(await ask(ann)).toEqual(['allowed', 'listed', 'minor', 'newcomer', 'staff']);
    expect(await ask({ userId: 'cy', groups: ['blocked', 'beta'], age: '', joined: '2019-05-01' })).toEqual(['listed']);
    expect(await ask({ userId: 'dee', groups: ['blocked'], age: '0x10' })).toEqual([]);
  });

  it('gives a caller with no id all the flags of a group, or none', async () => {
    const half = { name: 'flexibleRollout', parameters: { rollout: 50, groupId: 'g' } };
    const set = await guidon.newSet({ flags: ['a', 'b', 'c'].map((name) => flagWith(name, half)) });
    const answers = await Promise.all(Array.from({ length: 8 }, () => WAYS[way](set, {})));
    expect(answers.filter(({ length }) => length % 3 !== 0)).toEqual([]);
  });
});

describe('a body with no context', () => {
  const flags = [flagFor('f', 'userId', 'ann')];

  it('names the user by targetingKey, for one OFREP flag and for the frontend', async () => {
    const set = await guidon.newSet({ flags });
    expect((await set.post('/ofrep/v1/evaluate/flags/f', { targetingKey: 'ann' })).body.value).toBe(true);
    expect(namesOf((await set.post('/api/frontend', { targetingKey: 'ann' })).body.toggles)).toEqual(['f']);
  });

  it('is the only one whose other fields are read', async () => {
    const set = await guidon.newSet({ flags });
    expect(await inOfrep(set, { targetingKey: 'ann', context: {} })).toEqual([]);
    expect((await set.post('/api/frontend', { userId: 'ann', context: {} })).body.toggles).toEqual([]);
  });
});

it('reads a list in a named field of an OFREP context', async () => {
  const set = await guidon.newSet({ flags: [flagFor('f', 'environment', 'eu')] });
  expect(namesOf(await inOfrep(set, { context: { environment: ['prod', 'eu'] } }))).toEqual(['f']);
});

it('warns of twenty heavy patterns, and answers for the other flags whatever the id', async () => {
  const set = await guidon.newSet();
  const matching = (name, value) => where(name, 'userId', 'REGEX', { value });
  const heavy = Array.from({ length: 20 }, (_, index) =>
    matching(`heavy${index}`, `${'.{0,1000}'.repeat(5)}[a${index}]`),
  );
  const features = [...heavy, matching('common', '^a+$')];
  const { findings } = (await set.post('/api/admin/apply', { guidon: 1, features })).body;
  expect(findings.map(({ code }) => code)).toEqual(heavy.map(() => 'costly_patterns'));
  for (const ask of Object.values(WAYS))
    expect(namesOf(await ask(set, { userId: 'a'.repeat(512) }))).toEqual(['common']);
});
