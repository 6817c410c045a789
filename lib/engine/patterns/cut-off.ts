import type { Constraint } from '../../model/schemas.ts';
import { once } from '../../once.ts';
import { lengthOf } from '../context.ts';
import type { Broken, Diagnostics } from '../diagnostics.ts';
import { ORDINARY_LENGTH, seenReader } from '../evaluation-state.ts';
import type { Condition } from '../strategies/rule.ts';
import { type Allowance, costOf, isPattern } from './budget.ts';
import { MATCH_STEPS } from './cost.ts';

const FIX = 'use fewer or simpler ones, such as + for {1,999}, or IN for a list';

export function tooCostly(path: string, diagnostics: Diagnostics): Broken {
  return diagnostics.warning('costly_patterns', path, `the patterns are too costly to run, and count as off; ${FIX}`);
}

/** Warns of an allowance that ordinary values can exceed. */
export function reportAllowance(longest: Allowance, path: string, diagnostics: Diagnostics): void {
  if (longest === 'none' || longest >= ORDINARY_LENGTH) return;
  const cause = `the patterns are so costly that they count as off for values longer than ${longest} characters`;
  diagnostics.warning('costly_patterns', path, `${cause}; ${FIX}`);
}

/** The fields that patterns read, each with the size of one of its patterns. */
const patternFields = once((constraints: readonly Constraint[]) => {
  const sizes = new Map(constraints.filter(isPattern).map((each) => [each.contextName, costOf(each).size]));
  return [...sizes].map(([field, size]) => ({ field, size, read: seenReader(field) }));
});

/** A condition made of `constraints` that fails, inverted or not, if one of their patterns would get too long a value. */
export function cutOff(condition: Condition, constraints: readonly Constraint[], longest: number): Condition {
  const fields = longest < ORDINARY_LENGTH ? patternFields(constraints) : [];
  if (fields.length === 0) return condition;
  return (run) => {
    for (const { field, size, read } of fields) {
      const seen = read(run) ?? '';
      if (lengthOf(seen) <= longest) continue;
      // A value that is too long for any set is still the caller's to hear of.
      if (typeof seen === 'string') run.spend(seen, size * MATCH_STEPS);
      const message = `its patterns are too costly to run on more than ${longest} characters of ${field}; ${FIX}`;
      run.problem ??= message;
      run.trace?.check(false, { kind: 'rule', message });
      return false;
    }
    return condition(run);
  };
}
