import type { ProblemCode } from '../codes/rules.ts';

export interface Problem {
  /** Every error is `invalid_rule`. */
  code: 'invalid_rule' | ProblemCode;
  /** Such as `strategies[0].constraints[1].operator`. */
  field: string;
  /** Says how to fix it, and never names a position, so that it stays the same when a list is reordered. */
  message: string;
  severity: 'error' | 'warning';
}

/** Stands in for a part that cannot be evaluated. Whatever holds one is off, with this as the reason. */
export class Broken {
  readonly problem: string;

  constructor(problem: string) {
    this.problem = problem;
  }
}

/** The place in a definition that is being compiled, where the compiler reports what it finds wrong. */
export class Diagnostics {
  readonly problems: Problem[];
  private readonly path: string;

  constructor(problems: Problem[] = [], path = '') {
    this.problems = problems;
    this.path = path;
  }

  at(field: string): Diagnostics {
    return new Diagnostics(this.problems, `${this.path}${field}.`);
  }

  /** A fault that a write is refused for. Return the result if the part cannot be evaluated in spite of it. */
  error(field: string, message: string): Broken {
    return this.report('invalid_rule', field, message);
  }

  warning(code: ProblemCode, field: string, message: string): Broken {
    return this.report(code, field, message);
  }

  private report(code: Problem['code'], field: string, message: string): Broken {
    const severity = code === 'invalid_rule' ? 'error' : 'warning';
    this.problems.push({ code, field: this.path + field, message, severity });
    return new Broken(message);
  }
}

/** Any value of a definition inside a message. Shorter than `quote`, as one message may list many. */
export function quoteValue(value: unknown): string {
  // Cut first: a slice keeps the whole of its text in memory, and an explanation may quote one value for every rule.
  const text = JSON.stringify(typeof value === 'string' ? value.slice(0, 80) : value) ?? 'nothing';
  return text.length > 80 ? `${text.slice(0, 79).toWellFormed()}…` : text;
}
