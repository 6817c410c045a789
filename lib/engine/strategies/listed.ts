import type { FieldReader } from '../evaluation-state.ts';
import type { Rule } from './rule.ts';

/** Passes when a field of the context is on a list of `size` entries. */
export function listed(field: string, read: FieldReader, size: number, isListed: (seen: string) => boolean): Rule {
  return {
    reason: 'targeting',
    test(run) {
      const seen = read(run);
      const truth = seen === undefined ? size > 0 && run.everyone && 'unknown' : isListed(seen);
      run.trace?.check(truth, { kind: 'rule', message: `${field} is on the list of ${size}`, seen });
      return truth;
    },
  };
}
