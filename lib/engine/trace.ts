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
  private checks: Check[] = [];

  check(truth: Truth, check: Omit<Check, 'outcome'>): void {
    this.checks.push({ ...check, outcome: outcomeOf(truth) });
  }

  /** Takes the checks that were made since the last step. */
  step(step: Omit<Step, 'checks'>): void {
    this.steps.push({ ...step, checks: this.checks });
    this.checks = [];
  }
}
