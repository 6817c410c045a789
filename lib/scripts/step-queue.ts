import { setImmediate } from 'node:timers/promises';
import { type Deadline, failedStep, type Step, type StepResult } from './protocol.ts';
import { ScriptThread } from './script-thread.ts';
import { SuspendedMemory } from './suspended-memory.ts';

/** How much of the worker a script needs, as far as is known. Lighter ones go first. */
export const WEIGHT = { quick: 0, slow: 1, runaway: 2 } as const;
export type Weight = (typeof WEIGHT)[keyof typeof WEIGHT];

/** One request's claim on the worker. */
export interface Account {
  /** How long its steps have occupied the worker. */
  servedMs: number;
}

export interface Claim {
  account: Account;
  weight: Weight;
  /** It may come closer while the step waits. */
  deadline?(): Deadline;
}

interface Turn extends Claim {
  step: Step;
  resolve(result: StepResult): void;
  reject(error: unknown): void;
}

/** Shares one worker, so that heavy scripts delay only one another. */
export class StepQueue {
  readonly shelf = new SuspendedMemory();
  readonly #waiting: Turn[] = [];
  #thread: Promise<ScriptThread> | undefined;
  #serving: Promise<void> | undefined;
  #closed = false;

  /** Resolves once there is a worker. */
  async start(): Promise<void> {
    await this.#liveThread();
  }

  /** Rejects only if the worker cannot start, or the queue is closed. */
  run(step: Step, claim: Claim): Promise<StepResult> {
    return new Promise((resolve, reject) => {
      this.#waiting.push({ ...claim, step, resolve, reject });
      this.#serving ??= this.#serve();
    });
  }

  async close(): Promise<void> {
    this.#closed = true;
    await this.#serving;
    await (await this.#thread?.catch(() => undefined))?.stop();
  }

  async #serve(): Promise<void> {
    for (let turn = this.#next(); turn; turn = this.#next()) {
      await this.#take(turn).then(turn.resolve, turn.reject);
      // Lets what follows from that step join the queue, before a heavy one takes the worker.
      if (this.#waiting.some(({ weight }) => weight !== WEIGHT.quick)) await setImmediate();
    }
    this.#serving = undefined;
  }

  #next(): Turn | undefined {
    const now = performance.now();
    // A step that is out of time is only told so, which need not wait.
    const rank = ({ deadline, weight }: Turn): number => (deadline && now >= deadline().at ? -1 : weight);
    // Then the request that was served least, and then scripts that have begun, as they hold memory.
    const compare = (a: Turn, b: Turn): number =>
      rank(a) - rank(b) ||
      a.account.servedMs - b.account.servedMs ||
      Number(b.step.kind === 'resume') - Number(a.step.kind === 'resume');
    if (this.#waiting.length === 0) return undefined;
    const first = this.#waiting.reduce((best, turn) => (compare(turn, best) < 0 ? turn : best));
    this.#waiting.splice(this.#waiting.indexOf(first), 1);
    return first;
  }

  async #take({ step, account, deadline }: Turn): Promise<StepResult> {
    if (this.#closed) throw new Error('it has been closed');
    if (deadline && performance.now() >= deadline().at) return failedStep(deadline().problem);
    const thread = await this.#liveThread();
    const start = performance.now();
    const result = await thread.run(step, deadline?.());
    account.servedMs += performance.now() - start;
    return result;
  }

  async #liveThread(): Promise<ScriptThread> {
    const seen = this.#thread;
    const last = await seen;
    if (last?.alive) return last;
    // Another caller may have started one meanwhile.
    if (this.#thread && this.#thread !== seen) return this.#thread;
    if (this.#closed) throw new Error('it has been closed');
    this.#thread = ScriptThread.start(this.shelf).catch((error: unknown) => {
      this.#thread = undefined;
      throw error;
    });
    return this.#thread;
  }
}
