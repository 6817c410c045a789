import fc from 'fast-check';
import { afterEach, describe, expect, test, vi } from 'vitest';
import { anyFlags, anySegments } from '../../support/arbitrary-flags.ts';
import { useGuidon } from '../../support/guidon.ts';

const guidon = useGuidon();
const FEATURES = '/api/admin/features';
const TOGGLES = 'x-knora-feature-toggles';
const DEFAULT = { name: 'default', parameters: {}, constraints: [], segments: [], variants: [] };
const requestToggle = { versions: 2, defaultVersion: 1, overridable: true };

const withConstraint = (constraint) => ({ strategies: [{ name: 'default', constraints: [constraint] }] });

describe('creating', () => {
  test('fills in the defaults, and the list and the flag then show the same', async () => {
    const set = await guidon.newSet();
    const flag = {
      ...{ name: 'Feature.A', description: '', type: 'release', project: 'default', enabled: false, stale: false },
      ...{ impressionData: false, archived: false, strategies: [DEFAULT], variants: [], dependencies: [], tags: [] },
      ...{ portable: true, expired: false, lastSeenAt: null },
    };
    const created = await set.post(`${FEATURES}/`, { name: 'Feature.A' });
    expect([created.status, created.body]).toEqual([200, flag]);
    expect((await set.get(FEATURES)).body).toEqual({ version: 2, features: [flag] });
    expect((await set.get(`${FEATURES}/Feature.A`)).body).toEqual(flag);
  });

  test('a taken name is 403, archived or not, and validate says so beforehand', async () => {
    const set = await guidon.newSet({ flags: [{ name: 'live' }, { name: 'old', archived: true }] });
    for (const path of [FEATURES, `${FEATURES}/validate`]) {
      for (const name of ['live', 'old']) {
        expect(await set.post(path, { name })).toMatchObject({ status: 403, body: { name: 'NameExistsError' } });
      }
      for (const name of ['..', 'validate', 'a/b', '']) expect((await set.post(path, { name })).status).toBe(400);
    }
    expect((await set.post(`${FEATURES}/validate`, { name: 'free' })).status).toBe(200);
    expect((await set.stored()).revision).toBe(1);
  });

  test("takes what Unleash's own clients send", async () => {
    const set = await guidon.newSet();
    const constraints = [{ contextName: 'userId', operator: 'IN', values: [123, '44'], value: null }];
    const { body } = await set.post(FEATURES, {
      ...{ name: '__proto__', description: null, createdAt: '2020-01-01', lastSeenAt: null, variants: null },
      strategies: [{ id: 'x', sortOrder: 0, title: null, name: 'default', parameters: null, constraints }],
      tags: [{ id: 1, type: 'simple', value: 'TeamRed' }],
    });
    expect(body.strategies).toEqual([
      { ...DEFAULT, constraints: [{ contextName: 'userId', operator: 'IN', values: ['123', '44'] }] },
    ]);
    expect((await set.get('/api/admin/tags')).body.tags).toEqual([{ type: 'simple', value: 'TeamRed' }]);
    expect(body.tags).toEqual([{ id: expect.any(Number), type: 'simple', value: 'TeamRed' }]);
    const legacy = await set.post(FEATURES, { name: 'old', strategy: 'userWithId', parameters: { userIds: '1' } });
    expect(legacy.body.strategies).toEqual([{ ...DEFAULT, name: 'userWithId', parameters: { userIds: '1' } }]);
  });

  test('variants without weights share 1000, and given weights stay', async () => {
    const set = await guidon.newSet();
    const weights = async (name, variants) =>
      (await set.post(FEATURES, { name, variants })).body.variants.map(({ weight }) => weight);
    expect(await weights('a', [{ name: 'x' }, { name: 'y' }, { name: 'z' }])).toEqual([334, 333, 333]);
    expect(
      await weights('b', [
        { name: 'x', weight: 50 },
        { name: 'y', weight: '50' },
      ]),
    ).toEqual([50, 50]);
  });

  test.each([
    ['enabeld', { enabeld: true }],
    ['expiresat', { expiresat: null }],
    ['constraint', { strategies: [{ name: 'default', constraint: [] }] }],
    ['LIKE', withConstraint({ contextName: 'x', operator: 'LIKE', values: [] })],
    ['RE2', withConstraint({ contextName: 'x', operator: 'REGEX', value: '(' })],
    ['values[0]', withConstraint({ contextName: 'x', operator: 'IN', values: [2 ** 60] })],
    ['segment 9', { strategies: [{ name: 'default', segments: [9] }] }],
    ['"nobody"', { dependencies: [{ feature: 'nobody' }] }],
    ['expiresAt', { expiresAt: 'tomorrow' }],
  ])('a create or an update is refused for %s, and changes nothing', async (cause, fields) => {
    const set = await guidon.newSet({ flags: [{ name: 'f' }] });
    for (const answer of [await set.post(FEATURES, { name: 'g', ...fields }), await set.put(`${FEATURES}/f`, fields)]) {
      expect([answer.status, answer.body.message]).toEqual([400, expect.stringContaining(cause)]);
    }
    expect((await set.stored()).revision).toBe(1);
  });
});

describe('updating', () => {
  test('leaves what the body omits, and clears what it sets to null', async () => {
    const flag = { name: 'f', description: 'd', enabled: true, expiresAt: '2020-01-01T00:00:00Z', requestToggle };
    const set = await guidon.newSet({ flags: [flag] });
    const first = await set.put(`${FEATURES}/f`, { name: 'f', stale: true, enabled: null });
    expect(first.body).toMatchObject({ ...flag, stale: true, expired: true });
    const { body } = await set.put(`${FEATURES}/f`, { expiresAt: null, description: null });
    expect(body).toMatchObject({ description: '', expired: false, requestToggle });
    expect(body).not.toHaveProperty('expiresAt');
  });

  test('refuses another name, an unknown flag and a stale If-Match', async () => {
    const set = await guidon.newSet({ flags: [{ name: 'f' }] });
    const headers = { 'If-Match': (await set.get(`${FEATURES}/f`)).headers.get('etag') };
    expect((await set.put(`${FEATURES}/f`, { name: 'g' })).status).toBe(400);
    expect((await set.put(`${FEATURES}/g`, { name: 'g' })).status).toBe(404);
    expect((await set.put(`${FEATURES}/f`, { description: 'first' }, { headers })).status).toBe(200);
    expect((await set.put(`${FEATURES}/f`, { description: 'second' }, { headers })).status).toBe(409);
    expect((await set.get(`${FEATURES}/f`)).body.description).toBe('first');
  });

  test('toggle and stale switch one field and answer with the flag', async () => {
    const set = await guidon.newSet({ flags: [{ name: 'f' }] });
    for (const [ending, enabled, stale] of [
      ['toggle/on', true, false],
      ['toggle/on', true, false],
      ['stale/on', true, true],
      ['toggle', false, true],
      ['toggle', true, true],
      ['toggle/off', false, true],
      ['stale/off', false, false],
    ]) {
      expect(await set.post(`${FEATURES}/f/${ending}`)).toMatchObject({ status: 200, body: { enabled, stale } });
      expect((await set.post(`${FEATURES}/g/${ending}`)).status).toBe(404);
    }
  });

  test('a flag that is read and written back makes no commit, whatever its rules', async () => {
    const unchanged = fc.asyncProperty(anyFlags(8), anySegments, async (features, segments) => {
      const set = await guidon.newSet();
      await set.post('/api/admin/state/import', { guidon: 1, features, segments });
      for (const flag of (await set.get(FEATURES)).body.features) {
        expect((await set.put(`${FEATURES}/${flag.name}`, flag)).status).toBe(200);
      }
      for (const segment of (await set.get('/api/admin/segments')).body.segments) {
        expect((await set.put(`/api/admin/segments/${segment.id}`, segment)).status).toBe(204);
      }
      expect((await set.stored()).revision).toBe(1);
    });
    await fc.assert(unchanged, { seed: 1, numRuns: 15 });
  });
});

describe('the archive', () => {
  test.each([
    ['/api/admin/archive/revive', { name: 'f' }],
    ['/api/admin/archive/revive/f', undefined],
  ])('holds a flag, turned off, until %s', async (path, body) => {
    const set = await guidon.newSet({ flags: [{ name: 'f', enabled: true }] });
    expect((await set.delete(`${FEATURES}/f`)).status).toBe(200);
    expect((await set.get(FEATURES)).body.features).toEqual([]);
    expect((await set.post(`${FEATURES}/f/toggle/on`)).status).toBe(404);
    expect((await set.get('/api/admin/archive/features')).body).toMatchObject({
      version: 1,
      features: [{ name: 'f', enabled: false, tags: [], strategy: 'default', parameters: {} }],
    });
    expect((await set.post(path, body)).status).toBe(200);
    expect((await set.get(`${FEATURES}/f`)).body).toMatchObject({ enabled: false, archived: false });
    expect((await (await guidon.newSet()).post(path, body)).status).toBe(404);
  });

  test('refuses a flag that a live one depends on, and names that one', async () => {
    const set = await guidon.newSet({ flags: [{ name: 'p' }, { name: 'child', dependencies: [{ feature: 'p' }] }] });
    const { status, body } = await set.delete(`${FEATURES}/p`);
    expect([status, body.message]).toEqual([409, expect.stringContaining('"child"')]);
  });
});

test("a flag made through Unleash's API shows in Flipper's, and the other way round", async () => {
  const set = await guidon.newSet();
  await set.put(`/set/${set.name}`, { features: { flipper: { pctUsers: 0.1 } } }, { headers: { 'If-Match': '0' } });
  await set.post(FEATURES, { name: 'unleash', enabled: true });
  expect((await set.get(`/set/${set.name}/features?user_id=me`)).body.features).toEqual(['flipper', 'unleash']);
  const strategies = [{ name: 'canary' }];
  expect((await set.get(`${FEATURES}/flipper`)).body).toMatchObject({ enabled: true, strategies, portable: false });
  expect((await set.get('/api/client/features/flipper')).body).toMatchObject({ strategies });
});

describe("Knora's header", () => {
  const asking = (toggles) => ({ headers: { [TOGGLES]: toggles } });
  const toggled = () => guidon.newSet({ flags: ['a', 'b'].map((name) => ({ name, requestToggle })) });

  test("shows the request's overrides on a read, and the new state after a write", async () => {
    const set = await toggled();
    expect((await set.get(FEATURES, asking('a:2=on'))).headers.get(TOGGLES)).toBe('a:2=on,b=off');
    expect((await set.post(`${FEATURES}/b/toggle/on`)).headers.get(TOGGLES)).toBe('a=off,b:1=on');
    await set.delete(`${FEATURES}/a`);
    expect((await set.delete(`${FEATURES}/b`)).headers.get(TOGGLES)).toBeNull();
  });

  test('is refused before a write if it is bad, and does not fail a write that makes it bad', async () => {
    const set = await toggled();
    expect((await set.delete(`${FEATURES}/a`, asking('a:3=on'))).status).toBe(400);
    expect((await set.stored()).revision).toBe(1);
    const { status, headers } = await set.delete(`${FEATURES}/a`, asking('a:2=on'));
    expect([status, headers.get(TOGGLES)]).toEqual([200, 'b=off']);
  });
});

describe('lastSeenAt', () => {
  afterEach(() => vi.restoreAllMocks());

  /** Makes reads of the partitions that start with `prefix` go wrong, and counts those of usage. */
  function breakReads(prefix, fault) {
    const { table } = guidon.services.store;
    const query = table.query.bind(table);
    const spy = vi.spyOn(table, 'query').mockImplementation(async function* (range) {
      if (range.pk.startsWith(prefix)) await fault();
      yield* query(range);
    });
    return () => spy.mock.calls.filter(([{ pk }]) => pk.startsWith('usage#')).length;
  }
  const fail = () => Promise.reject(new Error('throttled'));

  test('is the time of the last report', async () => {
    const set = await guidon.newSet({ flags: [{ name: 'f' }] });
    const stop = new Date(Date.now() - 1000).toISOString();
    await set.post('/api/client/metrics', { bucket: { stop, toggles: { f: { yes: 1, no: 0 } } } });
    expect((await set.get(`${FEATURES}/f`)).body.lastSeenAt).toBe(stop);
  });

  test.each([
    ['fails', fail],
    ['hangs', () => new Promise(() => {})],
  ])('is left out if the read of usage %s', async (_, fault) => {
    const set = await guidon.newSet({ flags: [{ name: 'f' }] });
    breakReads('usage#', fault);
    for (const { status, body } of [await set.get(`${FEATURES}/f`), await set.post(`${FEATURES}/f/toggle`)]) {
      expect([status, body.lastSeenAt]).toEqual([200, undefined]);
    }
  });

  test('is not read for a stale answer', async () => {
    const set = await guidon.newSet({ flags: [{ name: 'f' }] });
    const usageReads = breakReads('log#set#', fail);
    expect((await set.get(FEATURES)).headers.get('x-stale-seconds')).not.toBeNull();
    expect(usageReads()).toBe(0);
  });
});
