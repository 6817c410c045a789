import { spawn } from 'node:child_process';
import { cp } from 'node:fs/promises';
import { join } from 'node:path';
import { json } from 'node:stream/consumers';
import { expect, onTestFinished, test, vi } from 'vitest';
import { assetPath } from '../../lib/assets.ts';
import { bundle } from '../../lib/build/bundle.ts';
import { CLOCK_LIMITS, OVER_LIMIT } from '../../lib/scripts/limits.ts';
import { failedStep } from '../../lib/scripts/protocol.ts';
import { ScriptThread } from '../../lib/scripts/script-thread.ts';
import { scratchFolder } from '../support/scratch.ts';
import { script, startMock, startSandbox, startSandboxWith } from './script-fixtures.ts';

const TIME = /100 ms of running time/;
const TIME_OR_MEMORY = /100 ms of running time|32 MB of memory/;
const RUNAWAYS = [
  ['for (;;);', TIME],
  ['enabled(); for (;;) try { for (;;); } catch {}', TIME],
  ['for (;;) await null', TIME_OR_MEMORY],
  ['for (;;) new Promise(() => { for (;;); })', TIME],
  [`/(a+)+$/.test('a'.repeat(60) + 'b')`, TIME],
  ['Array.prototype.indexOf.call({length: 3e8}, 1)', TIME],
  ['(function dive() { dive() })()', /stack overflow/],
  [`JSON.parse('['.repeat(1e5))`, /stack overflow/],
  [`const all = []; for (;;) all.push('x'.repeat(1024 * 1024) + all.length)`, TIME_OR_MEMORY],
  ['const all = []; for (;;) all.push(new Uint8Array(1e6).fill(1))', TIME_OR_MEMORY],
  ['for (let list; ; ) list = { list }', TIME_OR_MEMORY],
  ['try { new ArrayBuffer(33 * 2 ** 20) } catch {} enabled()', /32 MB of memory/],
];

/** Runs from a bundle, as on Lambda, and in a process of its own, as vitest alone is large. */
async function runInProcess(bodies, { mock, withAssets = true } = {}) {
  const folder = scratchFolder();
  await bundle('test/scripts/sandbox-process.ts', join(folder, 'index.mjs'));
  if (withAssets) await cp(assetPath(''), join(folder, 'assets'), { recursive: true });
  const child = spawn(process.execPath, [join(folder, 'index.mjs')], { stdio: ['pipe', 'pipe', 'inherit'] });
  onTestFinished(() => child.kill());
  const rounds = bodies.map((round) => round.map(script));
  child.stdin.end(JSON.stringify({ hosts: mock ? [mock.host] : [], context: { url: mock?.url }, rounds }));
  return json(child.stdout);
}

test('each runaway is off with a reason, the next script is served, and the process stays under 300 MB', async () => {
  const { outcomes, peakMb } = await runInProcess(RUNAWAYS.flatMap(([body]) => [[body], ['enabled()']]));
  const expected = RUNAWAYS.flatMap(([, why]) => [{ on: false, problem: expect.stringMatching(why) }, { on: true }]);
  expect(outcomes.flat()).toEqual(expected);
  expect(peakMb).toBeLessThan(300);
});

test('hogs that wait for large replies side by side keep the process under 300 MB', async () => {
  const reply = Buffer.alloc(2 ** 20, 'x');
  const mock = await startMock((_request, response) => setTimeout(() => response.end(reply), 300));
  // Their requests take turns with the worker, so several wait at once however slow it is.
  const hogs = Array(12).fill('const data = new Uint8Array(1e7).fill(1); await http.call(context); enabled()');
  const readers = Array(25).fill('for (let n = 0; n < 10; n++) http.call(context, () => {})');
  const rounds = [hogs, readers, [...hogs, ...readers], readers, ['await http.call(context); enabled()']];
  const { outcomes, peakMb } = await runInProcess(rounds, { mock });
  expect(outcomes[0]).toContainEqual({ on: false, problem: expect.stringContaining('too much memory together') });
  expect(outcomes.at(-1)).toEqual([{ on: true }]);
  expect(peakMb).toBeLessThan(300);
});

test('without its assets the sandbox answers off, and names the missing file', async () => {
  const { outcomes } = await runInProcess([['enabled()']], { withAssets: false });
  expect(outcomes).toEqual([[{ on: false, problem: expect.stringContaining('quickjs.wasm') }]]);
});

test('nearly all of the 32 MB can be had', async () => {
  const { run } = startSandbox();
  // The first touch of fresh memory can be slow enough to use up the running time.
  for (const megabytes of [8, 16, 24]) await run(`new ArrayBuffer(${megabytes} * 2 ** 20)`);
  expect(await run('new ArrayBuffer(31.5 * 2 ** 20); enabled()')).toEqual({ on: true });
});

test.each([
  ['one flag', 1, 'requestMs', '3 s together'],
  ['a list', 2, 'listMs', '1.15 s together'],
])('the scripts of a request for %s stop in time', async (_name, flagCount, limit, problem) => {
  const greedy = startSandboxWith({ [limit]: CLOCK_LIMITS[limit] }).sandbox.forRequest(flagCount);
  const outcomes = await Promise.all(Array.from({ length: 40 }, () => greedy(script('for (;;);'), {})));
  const outOfTime = { on: false, problem: expect.stringContaining(problem) };
  expect(outcomes.at(-1)).toEqual(outOfTime);
  expect(await greedy(script('for (;;);'), {})).toEqual(outOfTime);
});

test("past a list's time, waits and slow scripts end, and quick ones are still run", async () => {
  const mock = await startMock(() => {});
  const run = startSandboxWith({ listMs: 0 }, mock.host).sandbox.forRequest(2);
  const outOfTime = { on: false, problem: expect.stringContaining('0 s together') };
  expect(await run(script('http.call(context, enabled)'), { url: mock.url })).toEqual(outOfTime);
  expect(await run(script('for (;;);'), {})).toEqual(outOfTime);
  expect(await run(script('enabled()'), {})).toEqual({ on: true });
});

test('quick scripts go before looping ones, of their own request and of others', async () => {
  const { sandbox, run } = startSandbox();
  const request = sandbox.forRequest(7);
  const order = [];
  const note = async (name, outcome) => order.push([name, (await outcome).on]);
  await Promise.all([
    ...[1, 2, 3].map(() => note('loop', request(script('for (;;);'), {}))),
    note('loop', run('for (;;);')),
    note('quick', request(script('enabled()'), {})),
    note('quick', run('enabled()')),
  ]);
  expect(order).toEqual([...Array(2).fill(['quick', true]), ...Array(4).fill(['loop', false])]);
});

test('a slow script goes before one that is known to loop', async () => {
  const { sandbox } = startSandbox();
  const [loop, slow] = [script('for (;;);'), script('for (let n = 0; n < 25e4; n++); enabled()')];
  await sandbox.forRequest(1)(loop, {});
  const outcomes = [loop, loop, loop, slow].map((source) => sandbox.forRequest(1)(source, {}));
  const order = [];
  await Promise.all(outcomes.map(async (outcome) => order.push((await outcome).on)));
  // The first loop may have the worker before the others arrive.
  expect(order.indexOf(true)).toBeOneOf([0, 1]);
});

test('a script that is set aside as slow calls and logs only once', async () => {
  const mock = await startMock();
  const runs = vi.spyOn(ScriptThread.prototype, 'run');
  onTestFinished(() => runs.mockRestore());
  const work = 'for (let n = 0; n < 25e4; n++);';
  const body = `console.log(1); const reply = http.call(context); await reply; console.log(2); http.call(context, enabled); ${work}`;
  expect(await startSandbox(mock.host).run(body, { url: mock.url })).toEqual({ on: true, logs: ['1', '2'] });
  expect(mock.requests).toHaveLength(2);
  expect(runs.mock.settledResults.filter(({ value }) => value.outOfTicks)).toHaveLength(1);
});

test('a script that is charged much time for little work gets a second run', async () => {
  const { run } = startSandbox();
  await run('enabled()');
  const runs = vi.spyOn(ScriptThread.prototype, 'run');
  onTestFinished(() => runs.mockRestore());
  // What the watchdog reports when the host has stalled a virtual machine's core.
  runs.mockResolvedValueOnce({ ...failedStep(OVER_LIMIT.running), crashed: true });
  expect(await run('enabled()')).toEqual({ on: true });
  expect(runs).toHaveBeenCalledTimes(2);
});

test('a script is not charged for time in which the main thread was busy', async () => {
  const { run } = startSandbox();
  await run('enabled()');
  const outcome = run('enabled()');
  Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 300);
  expect(await outcome).toEqual({ on: true });
});
