import type { Rule } from './rule.ts';

/** Passes when the server's clock says so. */
export function timed(message: string, holds: (now: number) => boolean, when: Pick<Rule, 'instants' | 'daily'>): Rule {
  return {
    ...when,
    reason: 'targeting',
    test(run) {
      const truth = holds(run.now);
      run.trace?.check(truth, { kind: 'rule', message, seen: new Date(run.now).toISOString() });
      return truth;
    },
  };
}
