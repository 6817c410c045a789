import { expect, test } from 'vitest';
import { LIMITS } from '../../lib/model/limits.ts';
import { useGuidon } from '../support/guidon.ts';
import { among, canary, featuresOf, on, put } from './sets.ts';

const guidon = useGuidon();
const explain = (set, body?: object, options?) => set.post('/api/admin/explain', body, options);

test('it gives the verdicts of evaluate, with the bucket and the constraint that decided', async () => {
  const set = await guidon.newSet({
    flags: [on('a', canary(50)), on('b', { name: 'default', constraints: among('u1') })],
  });
  for (const userId of ['u1', 'u2', 'u3', 'u4']) {
    const { features } = (await explain(set, { context: { userId } })).body;
    expect(features.filter((each) => each.on).map(({ name }) => name)).toEqual(await featuresOf(set, userId));
    const [rollout, constraint] = features.map(({ steps }) => steps.at(-1).checks[0]);
    expect(rollout.bucket < rollout.threshold).toBe(features[0].on);
    expect(constraint).toMatchObject({ kind: 'constraint', seen: userId });
  }
});

test('it answers for any time and revision', async () => {
  const at = '2090-01-01T00:00:00.000Z';
  const set = await guidon.newSet({ flags: [on('a', { name: 'releaseDate', parameters: { at } })] });
  await put(set, { features: [{ name: 'a' }] });
  const reasonFor = async (body) => (await explain(set, { flag: 'a', ...body })).body.features[0].reason;
  expect(await reasonFor({ at })).toBe('disabled');
  expect(await reasonFor({ revision: 1 })).toBe('no_match');
  expect((await explain(set, { revision: 1, at })).body).toMatchObject({ revision: 1, at, features: [{ on: true }] });
  expect((await explain(set, { revision: 0, flag: 'a' })).body.code).toBe('flag_not_found');
  expect((await explain(set, { revision: 3 })).body.code).toBe('revision_not_found');
});

test("it honours an alias's pins, and the toggle header as of the revision", async () => {
  const toggle = { name: 'b', requestToggle: { versions: 2, defaultVersion: 1, overridable: true } };
  const set = await guidon.newSet({ flags: [{ name: 'a' }, toggle] });
  const { alias_id } = (await set.post(`/set/${set.name}/aliases`, { overrides: { a: true } })).body;
  await put(set, { features: [{ name: 'b' }] });
  const { body } = await explain(
    set,
    { revision: 1 },
    { set: alias_id, headers: { 'x-knora-feature-toggles': 'b:2=on' } },
  );
  expect(body.features).toMatchObject([
    { summary: 'On because the alias pins it on.' },
    { summary: 'On because the request header turns it on.', version: 2 },
  ]);
});

test('it needs the read role', async () => {
  const set = await guidon.newSet({ flags: [on('a')], public: true });
  expect((await explain(set, undefined, { key: await set.newKey('read') })).body.features).toHaveLength(1);
  expect((await explain(set, undefined, { key: await set.newKey('evaluate') })).status).toBe(403);
  expect((await explain(set, undefined, { key: null })).status).toBe(401);
});

test('it pages by count and by bytes, and reaches every flag', async () => {
  const constraints = Array.from({ length: 60 }, () => ({ contextName: 'long', operator: 'IN', values: ['x'] }));
  const flags = Array.from({ length: 40 }, (_, n) => on(`f${n + 10}`, { name: 'default', constraints }));
  const set = await guidon.newSet({ flags });
  expect((await explain(set, { limit: 2, from: 'f12' })).body).toMatchObject({ features: [{}, {}], next: 'f14' });

  const context = { properties: { long: '"'.repeat(15_000) } };
  const first = await explain(set, { context });
  const second = await explain(set, { context, from: first.body.next });
  expect(JSON.stringify(first.text).length).toBeLessThan(LIMITS.replyBytes);
  expect(first.body.features[0].cut).toBe(true);
  expect([...first.body.features, ...second.body.features].map(({ name }) => name)).toEqual(
    flags.map(({ name }) => name),
  );
}, 30_000);
