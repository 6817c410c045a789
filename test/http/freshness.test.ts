import { afterEach, beforeEach, describe, expect, it, vi } from 'vitest';
import { DEMO_SET } from '../../lib/local/demo.ts';
import { startFaultProxy } from '../support/fault-proxy.ts';
import { startGuidon } from '../support/guidon.ts';

/** Two instances on one table. `reader` reaches it through the proxy, and its clock moves only when told to. */
let writer: Awaited<ReturnType<typeof startGuidon>>;
let reader: typeof writer;
let proxy: Awaited<ReturnType<typeof startFaultProxy>>;

const LOOKUP = `/set/${DEMO_SET}/features?user_id=me`;
const BOTH = ['comments', 'threaded_comments'];

beforeEach(async () => {
  writer = await startGuidon();
  proxy = await startFaultProxy(writer.endpoint);
  reader = await startGuidon({ env: { GUIDON_DYNAMODB_ENDPOINT: proxy.url } });
  reader.time.now = Date.now() + 1000;
  await expect
    .poll(async () => (await reader.get(LOOKUP)).headers.get('x-stale-seconds'), { timeout: 10_000 })
    .toBeNull();
  proxy.calls.length = 0;
});
afterEach(async () => {
  for (const part of [reader, proxy, writer]) await part.close();
});

const replace = (instance, features: object) =>
  instance.put(`/set/${DEMO_SET}`, { features }, { headers: { 'if-match': '*' } });
/** On a busy machine a read can miss its deadline and end just after the answer. */
const eventually = (read: () => Promise<unknown>) => expect.poll(read, { timeout: 10_000 });

describe('a warm instance', () => {
  it('makes no DynamoDB call for lookups while it is fresh, and then one for each log', async () => {
    await replace(writer, {});
    reader.time.now += 499;
    for (let request = 0; request < 20; request++) expect((await reader.get(LOOKUP)).body.features).toEqual(BOTH);
    expect(proxy.calls).toEqual([]);

    reader.time.now += 1;
    const reads = vi.spyOn(reader.services.store.table, 'query');
    await eventually(async () => (await reader.get(LOOKUP)).body.features).toEqual([]);
    expect(reads.mock.calls.map(([{ pk }]) => pk)).toEqual(['log#catalog', expect.stringMatching(/^log#set#/)]);
  });

  it("makes three reads for a write: the key's, the set's, and the head's", async () => {
    const reads = vi.spyOn(reader.services.store.table, 'query');
    expect(
      (await reader.put('/api/admin/features/comments/enabled', { enabled: false }, { set: DEMO_SET })).status,
    ).toBe(200);
    expect(reads).toHaveBeenCalledTimes(3);
  });

  it('always reads the table for a management route', async () => {
    await replace(writer, {});
    await eventually(async () => (await reader.get(`/set/${DEMO_SET}`)).body.features).toEqual({});
  });

  it('reads again before it refuses a key, set or flag, if its state is 50 ms old', async () => {
    await replace(writer, { newer: { pctUsers: 1 } });
    const key = await writer.newKey('read');
    const set = await writer.newSet({ public: true });
    const statuses = async () => [
      (await reader.get('/sets', { key })).status,
      (await reader.get(`/set/${set.name}/features`, { key: null })).status,
      (await reader.post('/ofrep/v1/evaluate/flags/newer', { context: {} }, { set: DEMO_SET })).status,
    ];
    reader.time.now += 49;
    expect(await statuses()).toEqual([401, 404, 404]);
    expect(proxy.calls).toEqual([]);
    reader.time.now += 1;
    await eventually(statuses).toEqual([200, 200, 200]);
  });
});

describe.each(['cut', 'throttle', 'hang'] as const)('with DynamoDB out (%s)', (fault) => {
  it('lookups stay right and say their age, all else is 503, and recovery needs no restart', async () => {
    const cold = await writer.newSet();
    reader.time.now += 500;
    await eventually(async () => (await reader.get('/sets')).body.featureSets).toContain(cold.name);
    await reader.get(LOOKUP);
    await replace(writer, {});
    const unheardOf = await writer.newSet({ public: true });
    proxy.fault = () => fault;
    reader.time.now += 3000;

    const stale = await reader.get(LOOKUP);
    expect([stale.body.features, stale.headers.get('x-stale-seconds')]).toEqual([
      BOTH,
      expect.stringMatching(/^[34]$/),
    ]);
    expect((await reader.get('/health')).body).toEqual({ status: 'stale' });
    const refused = await Promise.all([
      reader.get(LOOKUP, { key: 'perhaps-a-new-key' }),
      reader.get(`/set/${cold.name}/features`),
      replace(reader, { a: {} }),
      reader.get('/api/admin/state/export', { set: DEMO_SET }),
      reader.get('/api/admin/keys'),
      reader.get(`/set/${unheardOf.name}/features`, { key: null }),
      reader.get('/alias/perhaps-a-new-alias', { key: null }),
    ]);
    for (const { status, headers } of refused) expect([status, headers.get('retry-after')]).toEqual([503, '1']);
    expect((await reader.get('/api/admin/keys', { key: null })).status).toBe(401);

    proxy.fault = () => undefined;
    reader.time.now += 1250;
    await eventually(async () => (await reader.get(LOOKUP)).body.features).toEqual([]);
    await eventually(async () => (await reader.get('/health')).body).toEqual({ status: 'ok' });
  });
});
