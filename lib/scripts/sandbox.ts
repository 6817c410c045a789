import type { ScriptRunner } from '../engine/index.ts';
import { OTHER_LANGUAGES } from '../engine/index.ts';
import type { ScriptSource } from '../model/schemas.ts';
import { messageOf } from '../refusal.ts';
import { HttpCalls } from './http-calls.ts';
import { SCRIPT_LIMITS } from './limits.ts';
import { ScriptRun } from './script-run.ts';
import { type Account, StepQueue } from './step-queue.ts';

/** Why scripts of this type are always off, if they are. */
function languageProblem(type: ScriptSource['type']): string | undefined {
  if (type === 'javascript') return undefined;
  return `${OTHER_LANGUAGES[type]} scripts cannot run on this runtime: rewrite the script in JavaScript`;
}

/** Runs users' scripts within `SCRIPT_LIMITS`. Make one for a process; it loads nothing until a script needs it. */
export class Sandbox {
  readonly #http: HttpCalls;
  #startedQueue: StepQueue | undefined;

  /** `hosts` is what `parseScriptHosts` returns. */
  constructor(options: { hosts: readonly string[] }) {
    this.#http = new HttpCalls(options.hosts);
  }

  /** The request's time starts with its first script. Scripts may be run side by side. */
  forRequest(): ScriptRunner {
    let account: Account | undefined;
    return async ({ type, script }, context) => {
      const problem = languageProblem(type);
      if (problem !== undefined) return { on: false, problem };
      account ??= { deadline: performance.now() + SCRIPT_LIMITS.requestMs, servedMs: 0 };
      try {
        return await new ScriptRun(this.#queue, this.#http, account).outcome(script, context);
      } catch (error) {
        return { on: false, problem: `the sandbox is not available: ${messageOf(error)}` };
      }
    };
  }

  /** Parses JavaScript without running any of it. Rejects only if the sandbox is not available. */
  async syntaxError(script: string): Promise<{ line: number; message: string } | undefined> {
    const { problem, line = 1 } = await this.#queue.run(
      { kind: 'parse', script, budgetMs: SCRIPT_LIMITS.runningMs },
      { deadline: Number.POSITIVE_INFINITY, servedMs: 0 },
    );
    return problem === undefined ? undefined : { line, message: problem };
  }

  /** Ends the worker for good. Scripts that have not finished are off. */
  async close(): Promise<void> {
    await this.#queue.close();
  }

  get #queue(): StepQueue {
    this.#startedQueue ??= new StepQueue();
    return this.#startedQueue;
  }
}
