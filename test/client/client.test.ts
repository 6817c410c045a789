import { createServer } from 'node:http';
import { gzipSync } from 'node:zlib';
import { build } from 'esbuild';
import { afterEach, beforeEach, describe, expect, it, onTestFinished, vi } from 'vitest';
import { createClient } from '../../lib/client/index.ts';
import { listen } from '../../lib/local/listening.ts';
import { useGuidon } from '../support/guidon.ts';
import { flagFor, watchedFetch } from '../support/requests.ts';

const guidon = useGuidon({ prefix: '/prod' });
beforeEach(() => void vi.useFakeTimers({ toFake: ['Date'] }));
afterEach(() => void vi.useRealTimers());
const pass = (ms: number) => vi.setSystemTime(Date.now() + ms);

const ann = { userId: 'ann' };
const bob = { userId: 'bob' };
const offline = () => Promise.reject(new TypeError('fetch failed'));

/** A client of a set in which only ann has `beta`. Setting `network.fault` answers in the server's place. */
async function setUp(options = {}) {
  const set = await guidon.newSet({ public: true, flags: [flagFor('beta', 'userId', 'ann')] });
  const { fetch: real, statuses } = watchedFetch();
  const network = { fault: undefined, statuses };
  const fetch = vi.fn((...request) => (network.fault ?? real)(...request));
  const start = () =>
    createClient({ url: `${guidon.url}/`, set: set.name, defaults: { safe: true, beta: false }, fetch, ...options });
  return { set, network, fetch, start, client: start() };
}

describe('guidon/client', () => {
  it('bundles for a browser in under 3 KB gzipped, from its own folder alone', async () => {
    const options = { bundle: true, minify: true, format: 'esm', platform: 'browser', write: false, metafile: true };
    const { outputFiles, metafile } = await build({ entryPoints: ['lib/client/index.ts'], ...options });
    expect(gzipSync(outputFiles[0].contents).length).toBeLessThan(3000);
    expect(Object.keys(metafile.inputs).filter((path) => !path.startsWith('lib/client/'))).toEqual([]);
  });

  it('gives flags, variants and versions by key or by alias, and no default beside an answer', async () => {
    const payload = { type: 'string', value: '#f00' };
    const requestToggle = { versions: 2, defaultVersion: 2, overridable: true };
    const variants = [{ name: 'red', weight: 1000, payload }];
    const set = await guidon.newSet({ flags: [{ name: '__proto__', enabled: true, variants, requestToggle }] });
    const alias = (await set.post(`/set/${set.name}/aliases`, {})).body.alias_id;
    for (const access of [{ set: set.name, key: await set.newKey('evaluate') }, { set: alias }]) {
      const flags = await createClient({ url: guidon.url, defaults: { safe: true }, ...access }).flags();
      expect([flags.source, flags.isOn('safe'), flags.isOn('constructor')]).toEqual(['fresh', false, false]);
      expect([flags.variant('__proto__'), flags.version('__proto__')]).toEqual([{ name: 'red', payload }, 2]);
    }
  });

  it('asks once for lookups at the same time, then from its cache, then by ETag', async () => {
    const { set, client, network } = await setUp();
    await Promise.all([client.flags(ann), client.flags(ann)]);
    pass(29_000);
    await client.flags(ann);
    pass(2000);
    expect((await client.flags(ann)).isOn('beta')).toBe(true);
    await set.seed([{ name: 'beta' }]);
    pass(-3_600_000);
    expect((await client.flags(ann)).isOn('beta')).toBe(false);
    expect(network.statuses).toEqual([200, 304, 200]);
  });

  it("keeps the last good answer offline, and never gives one user another's", async () => {
    const onError = vi.fn();
    const { client, network } = await setUp({ onError, defaults: { safe: { version: 3 }, beta: false } });
    const context = { ...ann };
    const first = client.flags(context);
    context.userId = 'bob';
    expect((await first).isOn('beta')).toBe(true);
    network.fault = offline;
    pass(60_000);
    expect(await client.flags(ann)).toMatchObject({ source: 'stale', features: [{ name: 'beta' }] });
    expect(await client.flags(context)).toMatchObject({ source: 'defaults', features: [{ name: 'safe', version: 3 }] });
    expect(onError.mock.calls).toEqual([[new TypeError('fetch failed')]]);
  });

  it('drops the answer that was used longest ago', async () => {
    const { client, network } = await setUp({ cacheSize: 2 });
    for (const context of [ann, bob, ann, {}]) await client.flags(context);
    network.fault = offline;
    expect([(await client.flags(ann)).source, (await client.flags(bob)).source]).toEqual(['fresh', 'defaults']);
  });

  it('backs off further after each failure, up to a minute, and starts anew after a success', async () => {
    const { client, network, fetch } = await setUp({ maxAgeMs: 0 });
    network.fault = offline;
    for (const [failures, pause] of [1, 2, 4, 8, 16, 32, 60, 60].entries()) {
      await client.flags(ann);
      pass(pause * 500 - 1);
      await client.flags(bob);
      expect(fetch).toHaveBeenCalledTimes(failures + 1);
      pass(pause * 500 + 1);
    }
    for (const fault of [undefined, offline, undefined]) {
      network.fault = fault;
      expect((await client.flags(ann)).source).toBe(fault ? 'stale' : 'fresh');
      pass(1000);
    }
  });

  it.each([() => '120', () => new Date(Date.now() + 120_000).toUTCString()])(
    'honours Retry-After (%#)',
    async (when) => {
      const { client, network } = await setUp();
      network.fault = async () => new Response('', { status: 429, headers: { 'retry-after': when() } });
      await client.flags(ann);
      network.fault = undefined;
      pass(118_000);
      expect((await client.flags(ann)).error.status).toBe(429);
      pass(2000);
      expect((await client.flags(ann)).source).toBe('fresh');
    },
  );

  it('gives up on a server that stalls in the middle of its body', async () => {
    const server = createServer((_, response) => response.write('{"features":['));
    const { url, close } = await listen(server, 0, '127.0.0.1');
    onTestFinished(close);
    const flags = await createClient({ url, set: 's', timeoutMs: 100 }).flags();
    expect(flags).toMatchObject({ source: 'defaults', error: { message: 'No answer within 100 ms.' } });
  });

  it.each([
    [200, '<html>Sign in to the Wi-Fi</html>'],
    [200, '{"features":[null]}'],
    [404, 'Not found'],
    [401, '{"code":"invalid_key"}'],
  ])('keeps its answer when it gets %i %s', async (status, body) => {
    const { client, network } = await setUp({ maxAgeMs: 0 });
    await client.flags(ann);
    network.fault = async () => new Response(body, { status });
    expect(await client.flags(ann)).toMatchObject({ source: 'stale', features: [{ name: 'beta' }], error: { status } });
  });

  it('forgets what an alias showed once the alias is removed', async () => {
    const { set } = await setUp();
    const alias = (await set.post(`/set/${set.name}/aliases`, { overrides: { beta: true } })).body.alias_id;
    const client = createClient({ url: guidon.url, set: alias, maxAgeMs: 0 });
    for (const context of [ann, bob]) expect((await client.flags(context)).isOn('beta')).toBe(true);
    await set.delete(`/alias/${alias}`);
    for (const context of [ann, bob]) expect((await client.flags(context)).source).toBe('defaults');
  });

  it("does not let one caller's bad question pause the others", async () => {
    const { client } = await setUp();
    expect((await client.flags({ userId: 'x'.repeat(40_000) })).error.code).toBe('context_size_limit');
    for (const toggles of ['beta', 'bëta☃=off', 'a\nb', 'x'.repeat(20_000)]) {
      expect((await client.flags(ann, { toggles })).error.code).toBe('invalid_toggle');
    }
    expect((await client.flags(ann)).source).toBe('fresh');
  });

  it('starts offline from storage, for the same context only', async () => {
    const items = new Map();
    const storage = { getItem: async (key) => items.get(key) ?? null, setItem: (key, value) => items.set(key, value) };
    const { client, start, network } = await setUp({ storage });
    await client.flags(ann);
    expect((await start().flags(ann)).isOn('beta')).toBe(true);
    expect(network.statuses).toEqual([200, 304]);
    network.fault = offline;
    expect(await start().flags(ann)).toMatchObject({ source: 'stale', features: [{ name: 'beta' }] });
    expect((await start().flags(bob)).source).toBe('defaults');
  });

  it('does without a storage that is damaged and full', async () => {
    const { client } = await setUp({
      storage: { getItem: () => '[{', setItem: () => Promise.reject(new Error('full')) },
    });
    expect((await client.flags(ann)).isOn('beta')).toBe(true);
  });

  it('tells a watcher of the first answer and of each change, until it stops', async () => {
    const { set, client, network, fetch } = await setUp({ maxAgeMs: 0 });
    const seen = [];
    const stop = client.watch(ann, (flags) => seen.push(flags.isOn('beta')));
    await expect.poll(() => network.statuses, { timeout: 10_000 }).toContain(304);
    await set.seed([{ name: 'beta' }]);
    await expect.poll(() => seen, { timeout: 10_000 }).toEqual([true, false]);
    stop();
    fetch.mockClear();
    await new Promise((resolve) => setTimeout(resolve, 1200));
    expect(fetch).not.toHaveBeenCalled();
  });

  it('refuses to start without a url or a set', () => {
    expect(() => createClient({ url: undefined, set: 's' })).toThrow('needs a url');
  });
});
