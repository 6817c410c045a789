import { seenText } from '../context.ts';
import type { SeenReader } from '../evaluation-state.ts';
import type { Format } from '../formats.ts';
import { remarkOn } from '../remarks.ts';
import type { Rule } from './rule.ts';

/** Passes when a field of the context, or any item of it, is on a list of `size` entries. */
export function listed(
  field: string,
  read: SeenReader,
  size: number,
  isListed: (seen: string) => boolean,
  format?: Format,
): Rule {
  return {
    reason: 'targeting',
    test(run) {
      const seen = read(run);
      if (typeof seen === 'object') run.spendOnList(seen, 1);
      const found = typeof seen === 'string' ? isListed(seen) : seen?.some(isListed);
      const truth = found ?? (size > 0 && run.everyone && 'unknown');
      run.trace?.check(
        truth,
        { kind: 'rule', message: `${field} is on the list of ${size}`, seen: seenText(seen) },
        found ? undefined : remarkOn(run, field, seen, format),
      );
      return truth;
    },
  };
}
