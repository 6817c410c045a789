import { setMaxListeners } from 'node:events';
import type { ScriptOutcome } from '../engine/index.ts';
import type { JsonObject } from '../model/schemas.ts';
import type { HttpCalls } from './http-calls.ts';
import { OVER_LIMIT, SCRIPT_LIMITS } from './limits.ts';
import type { Reply, Step } from './protocol.ts';
import type { Account, StepQueue } from './step-queue.ts';

interface Arrival {
  call: number;
  reply: Reply;
}

const LAST_TICKET = 2 ** 31 - 1;
let latestTicket = 0;

/** One script from start to outcome: steps in the worker, with waits for HTTP replies between them. */
export class ScriptRun {
  readonly #queue: StepQueue;
  readonly #http: HttpCalls;
  readonly #account: Account;
  readonly #ticket: number;
  readonly #end = new AbortController();
  readonly #logs: string[] = [];
  readonly #pending = new Map<number, Promise<Arrival>>();
  #callCount = 0;
  #runningMs = 0;
  #waitingMs = 0;

  constructor(queue: StepQueue, http: HttpCalls, account: Account) {
    this.#queue = queue;
    this.#http = http;
    this.#account = account;
    latestTicket = (latestTicket % LAST_TICKET) + 1;
    this.#ticket = latestTicket;
    setMaxListeners(0, this.#end.signal);
  }

  async outcome(script: string, context: JsonObject): Promise<ScriptOutcome> {
    try {
      const outcome = await this.#runSteps(script, context);
      return this.#logs.length > 0 ? { ...outcome, logs: this.#logs } : outcome;
    } finally {
      this.#end.abort();
      this.#queue.shelf.discard(this.#ticket);
    }
  }

  async #runSteps(script: string, context: JsonObject): Promise<ScriptOutcome> {
    const ticket = this.#ticket;
    const budgetMs = SCRIPT_LIMITS.runningMs;
    let step: Step = { kind: 'start', ticket, budgetMs, script, context: JSON.stringify(context) };
    for (;;) {
      const { answer, problem, calls, logs, usedMs } = await this.#queue.run(step, this.#account);
      this.#runningMs += usedMs;
      this.#log(logs);
      if (problem !== undefined) return { on: false, problem };
      if (answer !== undefined) return { on: answer };
      if (this.#callCount + calls.length > SCRIPT_LIMITS.calls) return { on: false, problem: OVER_LIMIT.calls };
      // Emptied, or this frame would hold every body for as long as the script waits.
      for (const options of calls.splice(0)) this.#call(options);

      const arrival = await this.#nextArrival();
      if ('problem' in arrival) return { on: false, problem: arrival.problem };
      this.#pending.delete(arrival.call);
      if ('error' in arrival.reply) this.#log([`http.call failed: ${arrival.reply.error}`]);
      step = { kind: 'resume', ticket, budgetMs: budgetMs - this.#runningMs, ...arrival };
    }
  }

  #call(options: Uint8Array): void {
    const call = this.#callCount++;
    const arrival = this.#http.make(options, this.#end.signal).then((reply) => ({ call, reply }));
    this.#pending.set(call, arrival);
  }

  async #nextArrival(): Promise<Arrival | { problem: string }> {
    const start = performance.now();
    const scriptMs = SCRIPT_LIMITS.totalMs - this.#runningMs - this.#waitingMs;
    const requestMs = this.#account.deadline - start;
    const problem = scriptMs < requestMs ? OVER_LIMIT.total : OVER_LIMIT.request;
    let timer: NodeJS.Timeout | undefined;
    const timeout = new Promise<{ problem: string }>((resolve) => {
      // If this thread was busy, the reply may lie unread in its socket: look once more before giving up.
      timer = setTimeout(() => setImmediate(resolve, { problem }), Math.max(1, Math.min(scriptMs, requestMs)));
    });
    const first = await Promise.race([...this.#pending.values(), timeout]);
    clearTimeout(timer);
    this.#waitingMs += performance.now() - start;
    return first;
  }

  #log(lines: readonly string[]): void {
    this.#logs.push(...lines.slice(0, SCRIPT_LIMITS.logLines - this.#logs.length));
  }
}
