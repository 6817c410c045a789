/** The names of the sandbox's files among the assets. */
export const WORKER_ASSET = 'script-worker.mjs';
export const ENGINE_ASSET = 'quickjs.wasm';

export interface WorkerSetup {
  engine: WebAssembly.Module;
  shelf: SharedArrayBuffer;
}

/** The worker's first message. */
export interface WorkerReady {
  /** For `Stopwatch`. */
  threadClock: string | undefined;
}

export interface Deadline {
  /** By the main thread's `performance.now()`. */
  at: number;
  /** What a script that misses it is told. */
  problem: string;
}

/** Calls and replies travel as UTF-8: V8 lets dead strings pile up to hundreds of megabytes, but not dead buffers. */
export type Reply = { error: string } | { status: number; body: Uint8Array<ArrayBuffer> };

/**
 * One stretch of work without waiting. The worker remembers nothing between steps: a script that waits for a reply
 * lies on the shelf under its `ticket`.
 */
export type Step = {
  budgetMs: number;
  /** Stops it early, to be taken again when the worker has nothing quicker to do. */
  maxTicks?: number;
  /** The wall time that its request has left. */
  left?: { ms: number; problem: string };
  /** How full it may make the shelf, from 0 to 1. */
  share?: number;
} & (
  | { kind: 'parse'; script: string }
  | { kind: 'start'; ticket: number; script: string; context: string }
  | { kind: 'resume'; ticket: number; call: number; reply: Reply }
);

export interface StepResult {
  /** With neither `answer` nor `problem`, the script is on the shelf. */
  answer?: boolean;
  problem?: string;
  /** Where a syntax error is. */
  line?: number;
  /** The options of each new `http.call`, as JSON. A script's calls are numbered from 0. */
  calls: Uint8Array[];
  logs: string[];
  usedMs: number;
  /** See `WORK`. */
  ticks: number;
  /** It reached `maxTicks`, and nothing else here counts. */
  outOfTicks?: boolean;
  /** The engine stopped halfway through a function, and its worker must be replaced. */
  crashed?: boolean;
}

export function failedStep(problem: string): StepResult {
  return { problem, calls: [], logs: [], usedMs: 0, ticks: 0 };
}
