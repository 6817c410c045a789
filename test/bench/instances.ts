import assert from 'node:assert/strict';
import { setTimeout as sleep } from 'node:timers/promises';
import { startFaultProxy } from '../support/fault-proxy.ts';
import { type Figure, median, millisecondsOf, shown } from './figures.ts';
import { throughput } from './load.ts';
import { canaryFlags, request, startGuidon, startSharedGuidon } from './servers.ts';
import { canaryLoad } from './throughput.ts';

const BUSY_SECONDS = 10;
const OUTAGE_SECONDS = 8;

/** A second instance, which reaches the first one's table through a proxy that counts and breaks calls. */
export async function* instanceFigures(): AsyncGenerator<Figure> {
  const writer = await startSharedGuidon();
  await writer.addSet('canary', canaryFlags);
  const key = await writer.addKey('evaluate', 'canary');
  const proxy = await startFaultProxy(writer.endpoint);
  const load = canaryLoad((await startGuidon(proxy.url)).url, key);
  const lookUp = (user = 0) => request(load.url + load.path(user), load);

  await throughput(load, 1);
  proxy.calls.length = 0;
  const start = performance.now();
  const rate = await throughput(load, BUSY_SECONDS);
  const detail = `at ${shown(rate)} lookups a second`;
  yield {
    measure: 'DynamoDB reads of a busy instance',
    detail,
    value: (proxy.calls.length * 1000) / (performance.now() - start),
    unit: ' a second',
    atMost: 4,
  };

  /** From the write's answer. Each write follows a refresh at once, so nearly the whole freshness has to pass. */
  async function delayOfChange() {
    const toggle = `${writer.url}/api/admin/features/feature-49/toggle`;
    const { enabled } = (await request(toggle, { method: 'POST', headers: { 'x-feature-set': 'canary' } })).json();
    return millisecondsOf(async () => {
      for (let tries = 0; (await lookUp()).text.includes('feature-49') !== enabled; await sleep(2))
        assert(++tries < 5000);
    });
  }
  const delays = [];
  for (let change = 0; change < 20; change++) delays.push(await delayOfChange());
  const spread = `the slowest of 20; median ${shown(median(delays))} ms`;
  yield {
    measure: 'a change seen by another instance',
    detail: spread,
    value: Math.max(...delays),
    unit: ' ms',
    atMost: 600,
  };

  proxy.fault = () => ({ delayMs: 500 });
  for (const hasDeadSockets of [false, true]) {
    await sleep(1000);
    if (hasDeadSockets) proxy.killSockets();
    yield {
      measure: `a lookup while calls take 500 ms${hasDeadSockets ? ', on dead sockets' : ''}`,
      detail: 'confirmed by the table',
      value: await millisecondsOf(async () => assert(!(await lookUp()).headers.has('x-stale-seconds'))),
      unit: ' ms',
      atMost: 2000,
    };
  }

  for (const [fault, state] of [
    ['cut', 'down'],
    ['hang', 'hanging'],
  ]) {
    proxy.fault = () => fault;
    await sleep(600);
    const first = await millisecondsOf(lookUp);
    yield {
      measure: `the first lookup with DynamoDB ${state}`,
      detail: 'it finds out',
      value: first,
      unit: ' ms',
      atMost: 2000,
    };
    const waits = [];
    for (const end = Date.now() + OUTAGE_SECONDS * 1000; Date.now() < end; await sleep(10)) {
      waits.push(await millisecondsOf(async () => load.check((await lookUp(waits.length)).text, waits.length)));
    }
    proxy.fault = () => undefined;
    const recovery = await millisecondsOf(async () => {
      for (let tries = 0; (await lookUp()).headers.has('x-stale-seconds'); await sleep(10)) assert(++tries < 1000);
    });
    const waited = `${waits.filter((ms) => ms > 50).length} of ${waits.length} took over 50 ms`;
    const outcome = `the slowest; ${waited}; fresh again ${shown(recovery)} ms after`;
    yield {
      measure: `later lookups with DynamoDB ${state}`,
      detail: outcome,
      value: Math.max(...waits),
      unit: ' ms',
      atMost: 300,
    };
  }
}
