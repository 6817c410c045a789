import { parentPort, workerData } from 'node:worker_threads';
import type { Step, WorkerReady } from '../protocol.ts';
import { findThreadClock } from '../stopwatch.ts';
import { Engine } from './engine.ts';

/** V8 compiles WebAssembly on first use, which no user's script should pay for. */
const WARM_UP = `async function enabled(context, enabled) {
  console.log(await context, new Date().toISOString(), /^a+/i.test('a'), new Map([[1, 'a,b'.split(',').sort()]]));
  enabled();
}`;

const ready: WorkerReady = { threadClock: findThreadClock() };
const engine = await Engine.load(workerData, ready.threadClock);
engine.run({ kind: 'start', ticket: 0, budgetMs: Number.POSITIVE_INFINITY, script: WARM_UP, context: '{"a":1.5}' });

parentPort?.on('message', (step: Step) => parentPort?.postMessage(engine.run(step)));
parentPort?.postMessage(ready);
