import type { Check, Step } from '../model/explain-schema.ts';

/**
 * What a rule says. It is `unknown` when asked about everyone and the answer differs from user to user, and
 * `waiting` until a script has run.
 */
export type Truth = boolean | 'unknown' | 'waiting';

export function outcomeOf(truth: Truth): Check['outcome'] {
  return truth === true ? 'pass' : truth === false ? 'fail' : 'unknown';
}

/** The steps that led to one flag's verdict. Write `run.trace?.check(…)`, which costs nothing unless it is wanted. */
export class Trace {
  readonly steps: Step[] = [];
  /** For a check that could make nothing of its field: why not. Its message says so too. */
  readonly remarks = new Map<Check, string>();
  private checks: Check[] = [];

  check(truth: Truth, check: Omit<Check, 'outcome'>, remark?: string): void {
    const message = remark ? `${check.message}, ${truth === true ? 'as' : 'but'} ${remark}` : check.message;
    const made = { ...check, message, outcome: outcomeOf(truth) };
    this.checks.push(made);
    if (remark) this.remarks.set(made, remark);
  }

  /** Takes the checks that were made since the last step. */
  step(step: Omit<Step, 'checks'>): void {
    this.steps.push({ ...step, checks: this.checks });
    this.checks = [];
  }
}
