import { OVER_LIMIT } from './limits.ts';
import { failedStep, type Step, type StepResult } from './protocol.ts';
import { ScriptThread } from './script-thread.ts';
import { SuspendedMemory } from './suspended-memory.ts';

/** One request's claim on the worker. */
export interface Account {
  /** By `performance.now()`. */
  readonly deadline: number;
  /** How long its steps have occupied the worker. */
  servedMs: number;
}

interface Turn {
  step: Step;
  resolve(result: StepResult): void;
  reject(error: unknown): void;
}

/** Shares one worker among requests. The one served least goes next, so heavy scripts mostly delay their own request. */
export class StepQueue {
  readonly shelf = new SuspendedMemory();
  readonly #waiting = new Map<Account, Turn[]>();
  #thread: ScriptThread | undefined;
  #serving: Promise<void> | undefined;
  #closed = false;

  /** Rejects only if the worker cannot start, or the queue is closed. */
  run(step: Step, account: Account): Promise<StepResult> {
    return new Promise((resolve, reject) => {
      const turns = this.#waiting.get(account) ?? [];
      this.#waiting.set(account, turns);
      // Scripts that have begun go first, as they hold memory.
      if (step.kind === 'resume') turns.unshift({ step, resolve, reject });
      else turns.push({ step, resolve, reject });
      this.#serving ??= this.#serve();
    });
  }

  async close(): Promise<void> {
    this.#closed = true;
    await this.#serving;
    await this.#thread?.stop();
  }

  async #serve(): Promise<void> {
    for (let next = this.#next(); next; next = this.#next()) {
      const [account, turn] = next;
      await this.#take(turn.step, account).then(turn.resolve, turn.reject);
    }
    this.#serving = undefined;
  }

  #next(): [Account, Turn] | undefined {
    const now = performance.now();
    // A request that is out of time is only told so, which need not wait.
    const rank = (account: Account): number => (now >= account.deadline ? -1 : account.servedMs);
    let first: Account | undefined;
    for (const account of this.#waiting.keys()) if (!first || rank(account) < rank(first)) first = account;
    const turns = first && this.#waiting.get(first);
    const turn = turns?.shift();
    if (!first || !turn) return undefined;
    if (turns?.length === 0) this.#waiting.delete(first);
    return [first, turn];
  }

  async #take(step: Step, account: Account): Promise<StepResult> {
    if (this.#closed) throw new Error('it has been closed');
    if (performance.now() >= account.deadline) return failedStep(OVER_LIMIT.request);
    if (!this.#thread?.alive) this.#thread = await ScriptThread.start(this.shelf);
    const start = performance.now();
    const result = await this.#thread.run(step, account.deadline);
    account.servedMs += performance.now() - start;
    return result;
  }
}
