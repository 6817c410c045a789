import { readFileSync, realpathSync } from 'node:fs';

/** The file in which Linux counts the calling thread's processor time. Any thread can read it. */
export function findThreadClock(): string | undefined {
  try {
    const file = realpathSync('/proc/thread-self/schedstat');
    return processorMs(file) > 0 ? file : undefined;
  } catch {
    return undefined;
  }
}

function processorMs(threadClock: string | undefined): number {
  if (threadClock !== undefined) return Number.parseInt(readFileSync(threadClock, 'latin1'), 10) / 1e6;
  const { user, system } = process.cpuUsage();
  return (user + system) / 1000;
}

/**
 * Measures how long a thread has really run, so that a script is not charged for waiting on a busy machine.
 * Without a thread clock it counts the whole process, which is never too little.
 */
export class Stopwatch {
  readonly #threadClock: string | undefined;
  readonly #wallStart = performance.now();
  readonly #processorStart: number;

  constructor(threadClock: string | undefined) {
    this.#threadClock = threadClock;
    this.#processorStart = processorMs(threadClock);
  }

  elapsedMs(): number {
    return Math.min(performance.now() - this.#wallStart, processorMs(this.#threadClock) - this.#processorStart);
  }

  exceeds(ms: number): boolean {
    // The wall clock is far cheaper to read, and nearly always settles it.
    return performance.now() - this.#wallStart > ms && this.elapsedMs() > ms;
  }
}
