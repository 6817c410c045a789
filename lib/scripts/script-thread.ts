import { once } from 'node:events';
import { readFile } from 'node:fs/promises';
import type { Worker } from 'node:worker_threads';
import { assetPath } from '../assets.ts';
import { OVER_LIMIT } from './limits.ts';
import {
  type Deadline,
  ENGINE_ASSET,
  failedStep,
  type Step,
  type StepResult,
  WORKER_ASSET,
  type WorkerReady,
  type WorkerSetup,
} from './protocol.ts';
import { Stopwatch } from './stopwatch.ts';
import type { SuspendedMemory } from './suspended-memory.ts';

const WATCH_EVERY_MS = 10;
/** The worker stops most scripts by itself, which is cheaper than replacing it: give it the time to. */
const GRACE_MS = 50;

/** Compiled once, so that a replacement worker starts with code that is already optimised. */
let engine: WebAssembly.Module | undefined;

/** A worker thread seen from outside, where a script that is stuck inside the engine can still be stopped. */
export class ScriptThread {
  readonly #worker: Worker;
  readonly #threadClock: string | undefined;
  /** Once false, the thread takes no more steps. */
  alive = true;
  #settle: ((result: StepResult) => void) | undefined;

  private constructor(worker: Worker, threadClock: string | undefined) {
    this.#worker = worker;
    this.#threadClock = threadClock;
    worker.on('message', (result: StepResult) => this.#settle?.(result));
    worker.on('error', (error) => this.#abandon(`the script crashed the sandbox: ${error.message}`));
    worker.on('exit', () => this.#abandon('the sandbox stopped'));
    worker.unref();
  }

  static async start(shelf: SuspendedMemory): Promise<ScriptThread> {
    engine ??= await WebAssembly.compile(await readFile(assetPath(ENGINE_ASSET)));
    const workerData: WorkerSetup = { engine, shelf: shelf.buffer };
    // Most instances never run a script, and this module would add to every cold start.
    const { Worker } = await import('node:worker_threads');
    const worker = new Worker(assetPath(WORKER_ASSET), {
      workerData,
      env: {},
      execArgv: [],
      // The native stack must outlast the engine's own, so that recursion ends in an ordinary error.
      resourceLimits: { stackSizeMb: 16, maxYoungGenerationSizeMb: 4, maxOldGenerationSizeMb: 48 },
    });
    const ready: WorkerReady = (await once(worker, 'message'))[0];
    return new ScriptThread(worker, ready.threadClock);
  }

  /** Takes one step at a time. If it does not stop by itself at its budget or `deadline`, the thread is gone when this resolves. */
  async run(step: Step, deadline?: Deadline): Promise<StepResult> {
    const stopwatch = new Stopwatch(this.#threadClock);
    const watchdog = setInterval(() => {
      try {
        if (stopwatch.exceeds(step.budgetMs + GRACE_MS)) this.#abandon(OVER_LIMIT.running);
        else if (deadline && performance.now() > deadline.at + GRACE_MS && stopwatch.exceeds(GRACE_MS))
          this.#abandon(deadline.problem);
      } catch {
        // A thread's clock vanishes with it, just before its exit is reported.
        this.#abandon('the sandbox stopped');
      }
    }, WATCH_EVERY_MS);
    const result = await new Promise<StepResult>((resolve) => {
      this.#settle = resolve;
      const left = deadline && { ms: deadline.at - performance.now(), problem: deadline.problem };
      this.#worker.postMessage({ ...step, left } satisfies Step);
    });
    clearInterval(watchdog);
    if (result.crashed) await this.stop();
    return result;
  }

  async stop(): Promise<void> {
    this.alive = false;
    await this.#worker.terminate();
  }

  #abandon(problem: string): void {
    this.alive = false;
    this.#settle?.({ ...failedStep(problem), crashed: true });
  }
}
