import { setTimeout as sleep } from 'node:timers/promises';
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { startFaultProxy } from '../support/fault-proxy.ts';
import { clientFor, startGuidon, useGuidon } from '../support/guidon.ts';
import { watchWarnings } from '../support/logs.ts';
import { serveProcess } from '../support/serve-process.ts';

const FRESH_MS = 500;
const writer = useGuidon({ demo: false });

/** A set with a flag that is on, a key for it, and a proxy through which another instance reaches the table. */
async function setUp() {
  const set = await writer.newSet({ public: true, flags: [{ name: 'risky', enabled: true }] });
  const { secret: key } = (await writer.post('/api/admin/keys', { name: set.name, role: 'read' })).body;
  const proxy = await startFaultProxy(writer.endpoint);
  onTestFinished(() => proxy.close());
  const questionsFor = (url: string) => ({
    /** What an app is told, and whether it is marked as stale. */
    async lookUp() {
      const { body, headers } = await clientFor(url).get(`/set/${set.name}/features`, { key: null });
      return `${body.features.includes('risky') ? 'on' : 'off'}${headers.has('x-stale-seconds') ? ', stale' : ''}`;
    },
    statusOf: async (path: string) => (await clientFor(url).get(path, { key, set: set.name })).status,
  });
  async function killAndRevoke() {
    await set.post('/api/admin/features/risky/toggle/off');
    await writer.delete(`/api/admin/keys/${set.name}`);
  }
  return { proxy, questionsFor, killAndRevoke };
}

/** The other instance is in this process, and its clock moves only when told to. */
async function setUpWarm() {
  const { proxy, questionsFor, killAndRevoke } = await setUp();
  const reader = await startGuidon({ env: { GUIDON_DYNAMODB_ENDPOINT: proxy.url } });
  onTestFinished(() => reader.close());
  reader.time.now = Date.now();
  const { lookUp, statusOf } = questionsFor(reader.url);
  // Several at once, so that the pool holds several sockets.
  proxy.fault = () => ({ delayMs: 30 });
  expect(await Promise.all([1, 2, 3, 4].map(() => statusOf('/api/admin/state/export')))).toEqual([200, 200, 200, 200]);
  proxy.fault = () => undefined;
  return { proxy, reader, lookUp, statusOf, killAndRevoke, pass: (ms: number) => (reader.time.now += ms) };
}

describe.each([
  ['calls take 300 ms', 300, false],
  ['calls take 500 ms', 500, false],
  ['its pooled sockets are dead', 0, true],
  ['its pooled sockets are dead and calls take 500 ms', 500, true],
])('when %s', (_, delayMs, hasDeadSockets) => {
  it.each([
    ['a busy instance', FRESH_MS],
    ['an idle instance', 5000],
    ['an instance that was idle for an hour', 3_500_000],
  ])('%s shows a switch-off, and refuses a revoked key', async (_, idleMs) => {
    const { proxy, lookUp, statusOf, killAndRevoke, pass } = await setUpWarm();
    await killAndRevoke();
    proxy.fault = () => ({ delayMs });
    if (hasDeadSockets) expect(proxy.killSockets()).toBeGreaterThan(1);
    pass(idleMs);
    const answers = await Promise.all([
      lookUp(),
      statusOf('/api/client/features'),
      statusOf('/api/admin/state/export'),
    ]);
    expect(answers).toEqual(['off', 401, 401]);
  });
});

describe.each(['cut', 'hang'] as const)('with the table out (%s)', (fault) => {
  it('answers from memory without a call once that is known, and logs why', async () => {
    const { proxy, reader, lookUp, statusOf, killAndRevoke, pass } = await setUpWarm();
    const warnings = watchWarnings(reader);
    await killAndRevoke();
    proxy.fault = () => fault;
    pass(5000);
    expect(await lookUp()).toBe('on, stale');
    expect(await statusOf('/api/admin/state/export')).toBe(503);

    await expect.poll(() => warnings('Refresh failed'), { timeout: 30_000 }).toHaveLength(1);
    const [{ error }] = warnings('Refresh failed');
    expect(error.message).toContain(fault === 'cut' ? 'ECONNRESET' : 'TimeoutError');
    expect(warnings('Stale answer')).toHaveLength(1);

    const reads = vi.spyOn(reader.services.store.table, 'query');
    pass(999);
    for (let request = 0; request < 5; request++) expect(await lookUp()).toBe('on, stale');
    expect(reads).not.toHaveBeenCalled();
  });

  it('does not take an outage that it saw before it fell idle for a present one', async () => {
    const { proxy, lookUp, killAndRevoke, pass } = await setUpWarm();
    proxy.fault = () => fault;
    pass(FRESH_MS);
    expect(await lookUp()).toBe('on, stale');
    await killAndRevoke();
    proxy.fault = () => ({ delayMs: 300 });
    pass(5000);
    expect(await lookUp()).toBe('off');
  });
});

it.skipIf(process.platform === 'win32')('does not blame the table for time in which it was frozen', async () => {
  const { proxy, questionsFor, killAndRevoke } = await setUp();
  const server = await serveProcess([], { GUIDON_DYNAMODB_ENDPOINT: proxy.url });
  const signal = (name: NodeJS.Signals) => void server.stop(name);
  const { lookUp, statusOf } = questionsFor(server.url);
  expect(await lookUp()).toBe('on');

  // It is frozen in the middle of a call that is never answered, for longer than any time-out.
  await sleep(FRESH_MS);
  const frozen = new Promise((resolve) => {
    proxy.fault = () => {
      resolve(signal('SIGSTOP'));
      return 'hang';
    };
  });
  const interrupted = lookUp();
  await frozen;
  await killAndRevoke();
  await sleep(2500);
  proxy.killSockets();
  proxy.fault = () => ({ delayMs: 300 });

  const answers = Promise.all([interrupted, lookUp(), statusOf('/api/client/features')]);
  signal('SIGCONT');
  expect(await answers).toEqual(['off', 'off', 401]);
});
