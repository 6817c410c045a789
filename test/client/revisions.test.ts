import { setTimeout as sleep } from 'node:timers/promises';
import { describe, expect, it, onTestFinished } from 'vitest';
import { createClient } from '../../lib/client/index.ts';
import { startFaultProxy } from '../support/fault-proxy.ts';
import { startGuidon, useGuidon } from '../support/guidon.ts';

const current = useGuidon({ demo: false });
const RISKY = { name: 'risky', enabled: true };

/** A client whose requests go to `route.to`, and an instance that last saw the set with `risky` on. */
async function setUp({ isOldServer = false, freshMs = 500 } = {}) {
  const set = await current.newSet({ public: true, flags: [RISKY] });
  const proxy = await startFaultProxy(current.endpoint);
  const behind = await startGuidon({ env: { GUIDON_DYNAMODB_ENDPOINT: proxy.url, GUIDON_FRESH_MS: `${freshMs}` } });
  onTestFinished(() => behind.close().then(proxy.close));
  await behind.get(`/set/${set.name}/features`);

  const route = { to: current };
  const items = new Map();
  const start = () =>
    createClient({
      url: 'http://guidon',
      set: set.name,
      maxAgeMs: 0,
      storage: { getItem: (key) => items.get(key), setItem: (key, value) => items.set(key, value) },
      async fetch(url, init) {
        const response = await fetch(url.replace('http://guidon', route.to.url), init);
        const headers = [...response.headers].filter(([name]) => !isOldServer || name !== 'x-state-age-ms');
        return new Response(response.body, { status: response.status, headers });
      },
    });
  async function ask(client, instance) {
    route.to = instance;
    const flags = await client.flags();
    return `${flags.isOn('risky') ? 'on' : 'off'}, ${flags.source}`;
  }
  function cutOff() {
    proxy.fault = () => 'cut';
    behind.time.now = Date.now() + 5000;
  }
  return { set, behind, start, ask, cutOff };
}

describe.each([
  ["today's server", false],
  ['a server that does not give the age of its state', true],
])('guidon/client with %s', (_, isOldServer) => {
  it('keeps a switch-off when a stale instance is behind, also after a restart', async () => {
    const { set, behind, start, ask, cutOff } = await setUp({ isOldServer });
    const client = start();
    await set.seed([{ name: 'risky' }]);
    expect(await ask(client, current)).toBe('off, fresh');
    cutOff();
    expect([await ask(client, behind), await ask(start(), behind)]).toEqual(['off, stale', 'off, stale']);
    expect(await ask(client, current)).toBe('off, fresh');
  });

  it('takes a stale answer if it has no better, and says that it is stale', async () => {
    const { behind, start, ask, cutOff } = await setUp({ isOldServer });
    const client = start();
    cutOff();
    expect([await ask(client, behind), await ask(client, behind)]).toEqual(['on, stale', 'on, stale']);
    expect((await client.flags()).error).toMatchObject({ status: 304, code: 'stale_answer' });
    expect(await ask(client, current)).toBe('on, fresh');
  });

  it.each(['made anew', 'restored from a backup'])('goes back with a set that was %s', async (how) => {
    const { set, start, ask } = await setUp({ isOldServer });
    const client = start();
    await set.seed([{ name: 'risky' }]);
    expect(await ask(client, current)).toBe('off, fresh');

    // Another table with the set at an earlier revision is what a restored backup is.
    const server = how === 'made anew' ? current : await startGuidon({ demo: false });
    if (server === current) await current.delete(`/set/${set.name}`, { headers: { 'if-match': '*' } });
    else onTestFinished(() => server.close());
    await server.post('/set', { channelSet: set.name, public: true });
    await server.post('/api/admin/features', RISKY, { set: set.name });
    await expect.poll(() => ask(client, server), { timeout: 30_000 }).toBe('on, fresh');
  });
});

it('keeps a switch-off when another instance is within its freshness, however long that is', async () => {
  const { set, behind, start, ask } = await setUp({ freshMs: 600_000 });
  const client = start();
  await set.seed([{ name: 'risky' }]);
  expect(await ask(client, current)).toBe('off, fresh');
  await sleep(1100);
  expect(await ask(client, behind)).toBe('off, fresh');
});

it('keeps its answer and its storage when an instance that is cut off has not heard of the set', async () => {
  const { behind, cutOff } = await setUp();
  const { name } = await current.newSet({ public: true, flags: [RISKY] });
  cutOff();
  const items = new Map();
  const storage = { getItem: (key) => items.get(key), setItem: (key, value) => items.set(key, value) };
  const askThrough = (send) => createClient({ url: current.url, set: name, storage, fetch: send }).flags();
  const asRelease = () =>
    Response.json({ code: 'set_not_found' }, { status: 404, headers: { 'x-stale-seconds': '5' } });

  await askThrough(fetch);
  for (const [status, send] of [
    [503, (url, init) => fetch(url.replace(current.url, behind.url), init)],
    [404, asRelease],
    [404, asRelease],
  ]) {
    expect(await askThrough(send)).toMatchObject({ source: 'stale', features: [{ name: 'risky' }], error: { status } });
  }
});
