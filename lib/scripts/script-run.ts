import { setMaxListeners } from 'node:events';
import type { ScriptOutcome } from '../engine/index.ts';
import type { JsonObject } from '../model/schemas.ts';
import type { HttpCalls } from './http-calls.ts';
import { CROWD, OVER_LIMIT, SCRIPT_LIMITS, WORK } from './limits.ts';
import type { Deadline, Reply, Step, StepResult } from './protocol.ts';
import { type Account, type StepQueue, WEIGHT, type Weight } from './step-queue.ts';

/** What one request's scripts share. */
export interface RequestBudget extends Account {
  /** For one script's running time and waits. */
  totalMs: number;
  /** Ends waits and slow scripts. */
  soft: Deadline;
  /** Quick scripts have until this one, so that a busy machine does not turn them off. */
  hard: Deadline;
  /** Their running time since the soft one. */
  overtimeMs: number;
}

/** What the runs of one script share. */
export interface Conduct {
  /** Of its last run. */
  weight: Weight;
  /** How many of them are under way. */
  runs: number;
}

interface Arrival {
  call: number;
  reply: Reply;
}

/** The running time that a request's quick scripts may still use after its soft deadline. */
const OVERTIME_MS = 200;
/** Built-ins can use much time in few ticks. A script that ran for longer than this is slow too. */
const QUICK_SCRIPT_MS = 25;

const LAST_TICKET = 2 ** 31 - 1;
let latestTicket = 0;

/** One script from start to outcome: steps in the worker, with waits for HTTP replies between them. */
export class ScriptRun {
  readonly #queue: StepQueue;
  readonly #http: HttpCalls;
  readonly #budget: RequestBudget;
  readonly #conduct: Conduct;
  readonly #ticket: number;
  readonly #end = new AbortController();
  readonly #logs: string[] = [];
  readonly #pending = new Map<number, Promise<Arrival>>();
  #callCount = 0;
  #ticks = 0;
  #runningMs = 0;
  #waitingMs = 0;

  constructor(queue: StepQueue, http: HttpCalls, budget: RequestBudget, conduct: Conduct) {
    this.#queue = queue;
    this.#http = http;
    this.#budget = budget;
    this.#conduct = conduct;
    latestTicket = (latestTicket % LAST_TICKET) + 1;
    this.#ticket = latestTicket;
    setMaxListeners(0, this.#end.signal);
  }

  async outcome(script: string, context: JsonObject): Promise<ScriptOutcome> {
    this.#conduct.runs++;
    try {
      const outcome = await this.#runSteps(script, context);
      return this.#logs.length > 0 ? { ...outcome, logs: this.#logs } : outcome;
    } finally {
      this.#conduct.runs--;
      this.#end.abort();
      this.#queue.shelf.discard(this.#ticket);
    }
  }

  async #runSteps(script: string, context: JsonObject): Promise<ScriptOutcome> {
    const ticket = this.#ticket;
    const budgetMs = SCRIPT_LIMITS.runningMs;
    let step: Step = { kind: 'start', ticket, budgetMs, script, context: JSON.stringify(context) };
    for (;;) {
      const { answer, problem, calls, logs, usedMs, ticks } = await this.#take(step);
      this.#runningMs += usedMs;
      this.#ticks += ticks;
      this.#log(logs);
      if (problem === OVER_LIMIT.running) this.#conduct.weight = WEIGHT.runaway;
      else if (answer !== undefined) this.#conduct.weight = this.#isQuick ? WEIGHT.quick : WEIGHT.slow;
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

  /** A step that fails has had no effect, so it can be taken again. */
  async #take(step: Step): Promise<StepResult> {
    const { weight } = this.#conduct;
    const isQuick = weight === WEIGHT.quick;
    let result = await this.#attempt(isQuick ? { ...step, maxTicks: WORK.quick } : step, weight);
    if (result.outOfTicks) {
      if (this.#conduct.weight === WEIGHT.quick) this.#conduct.weight = WEIGHT.slow;
      result = await this.#attempt(step, WEIGHT.slow);
    }
    // A busy host's delays show as processor time in a virtual machine. Much time for little work may be just that.
    const isDoubtful = result.problem === OVER_LIMIT.running && this.#ticks + result.ticks <= WORK.little;
    // A worker that was terminated may have been half-way through shelving the script.
    const isIntact = step.kind === 'start' || !result.crashed;
    if (!isDoubtful || !isIntact || weight === WEIGHT.runaway) return result;
    const second = await this.#attempt(step, WEIGHT.slow, isQuick);
    const isCutShort = [this.#budget.soft.problem, this.#budget.hard.problem].includes(second.problem ?? '');
    return isCutShort ? result : second;
  }

  async #attempt(step: Step, weight: Weight, isQuick = weight === WEIGHT.quick): Promise<StepResult> {
    const budget = this.#budget;
    const deadline = (): Deadline => (isQuick && budget.overtimeMs < OVERTIME_MS ? budget.hard : budget.soft);
    const result = await this.#queue.run({ ...step, share: this.#share }, { account: budget, weight, deadline });
    if (performance.now() > budget.soft.at) budget.overtimeMs += result.crashed ? OVERTIME_MS : result.usedMs;
    return result;
  }

  get #isQuick(): boolean {
    return this.#ticks <= WORK.quick && this.#runningMs <= QUICK_SCRIPT_MS;
  }

  /** How full it may make what all scripts share. One that is under way many times over leaves room for others. */
  get #share(): number {
    return this.#conduct.runs > CROWD.runs ? CROWD.share : 1;
  }

  #call(options: Uint8Array): void {
    const call = this.#callCount++;
    const arrival = this.#http.make(options, this.#end.signal, this.#share).then((reply) => ({ call, reply }));
    this.#pending.set(call, arrival);
  }

  async #nextArrival(): Promise<Arrival | { problem: string }> {
    const start = performance.now();
    const { totalMs, soft } = this.#budget;
    const scriptMs = totalMs - this.#runningMs - this.#waitingMs;
    const requestMs = soft.at - start;
    const problem = scriptMs < requestMs ? OVER_LIMIT.total(totalMs) : soft.problem;
    if (requestMs <= 0) return { problem };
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
