import type { ScriptRunner } from '../engine/index.ts';
import { OTHER_LANGUAGES } from '../engine/index.ts';
import type { ScriptSource } from '../model/schemas.ts';
import { messageOf } from '../refusal.ts';
import { HttpCalls } from './http-calls.ts';
import { CLOCK_LIMITS, type ClockLimits, OVER_LIMIT, SCRIPT_LIMITS } from './limits.ts';
import type { Deadline, StepResult } from './protocol.ts';
import { type Conduct, type RequestBudget, ScriptRun } from './script-run.ts';
import { StepQueue, WEIGHT } from './step-queue.ts';

/** Why scripts of this type are always off, if they are. */
function languageProblem(type: ScriptSource['type']): string | undefined {
  if (type === 'javascript') return undefined;
  return `${OTHER_LANGUAGES[type]} scripts cannot run on this runtime: rewrite the script in JavaScript`;
}

/** Runs users' scripts within `SCRIPT_LIMITS`. Make one for a process; it loads nothing until a script needs it. */
export class Sandbox {
  readonly #http: HttpCalls;
  readonly #limits: ClockLimits;
  /** A set's scripts are compiled once for each revision, so what is known of one lasts until the next edit. */
  readonly #conducts = new WeakMap<ScriptSource, Conduct>();
  #startedQueue: StepQueue | undefined;

  /** `hosts` is what `parseScriptHosts` returns. */
  constructor(options: { hosts: readonly string[]; limits?: Partial<ClockLimits> }) {
    this.#limits = { ...CLOCK_LIMITS, ...options.limits };
    this.#http = new HttpCalls(options.hosts);
  }

  /**
   * For a request that asks about so many flags. Its time starts with its first script, once the sandbox is loaded.
   * Scripts may be run side by side.
   */
  forRequest(flagCount: number): ScriptRunner {
    let budget: RequestBudget | undefined;
    return async (source, context) => {
      const problem = languageProblem(source.type);
      if (problem !== undefined) return { on: false, problem };
      const conduct = this.#conducts.get(source) ?? { weight: WEIGHT.quick, runs: 0 };
      this.#conducts.set(source, conduct);
      try {
        if (!budget) await this.#queue.start();
        budget ??= this.#newBudget(flagCount);
        return await new ScriptRun(this.#queue, this.#http, budget, conduct).outcome(source.script, context);
      } catch (error) {
        return { on: false, problem: `the sandbox is not available: ${messageOf(error)}` };
      }
    };
  }

  /** Parses JavaScript without running any of it. Rejects only if the sandbox is not available. */
  async syntaxError(script: string): Promise<{ line: number; message: string } | undefined> {
    const parse = (): Promise<StepResult> =>
      this.#queue.run(
        { kind: 'parse', script, budgetMs: SCRIPT_LIMITS.runningMs },
        { account: { servedMs: 0 }, weight: WEIGHT.quick },
      );
    const first = await parse();
    // As for a run, the time may have been a busy host's.
    const { problem, line = 1 } = first.problem === OVER_LIMIT.running ? await parse() : first;
    return problem === undefined ? undefined : { line, message: problem };
  }

  /** Ends the worker for good. Scripts that have not finished are off. */
  async close(): Promise<void> {
    await this.#queue.close();
  }

  #newBudget(flagCount: number): RequestBudget {
    const { totalMs, listMs, requestMs } = this.#limits;
    const after = (ms: number): Deadline => ({ at: performance.now() + ms, problem: OVER_LIMIT.request(ms) });
    return {
      servedMs: 0,
      overtimeMs: 0,
      totalMs,
      soft: after(flagCount > 1 ? listMs : requestMs),
      hard: after(requestMs),
    };
  }

  get #queue(): StepQueue {
    this.#startedQueue ??= new StepQueue();
    return this.#startedQueue;
  }
}
