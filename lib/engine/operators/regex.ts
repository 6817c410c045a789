import { messageOf } from '../../refusal.ts';
import { quoteValue } from '../diagnostics.ts';
import { BUDGET, costOf } from '../patterns/budget.ts';
import { MATCH_STEPS, repeatedPieces } from '../patterns/cost.ts';
import { tooCostly } from '../patterns/cut-off.ts';
import { sharedPattern } from '../patterns/pattern.ts';
import { type Operator, valueOperator } from './operator.ts';

/** RE2 writes each repeat out, so 7 KB of `a{1000}` would take it seconds to compile. */
const MOST_REPEATED = 20_000;

/** RE2 matches in time that is linear in the value, and in the size of the pattern. */
export const regex: Operator = valueOperator((value, constraint, diagnostics) => {
  if (repeatedPieces(value) > MOST_REPEATED) {
    const cause = `the pattern ${quoteValue(value)} repeats more than ${MOST_REPEATED} characters by count`;
    return diagnostics.error('value', `${cause}; use + or * in place of {n}`);
  }
  if (costOf(constraint).parseSteps > BUDGET.parseSteps) return tooCostly('value', diagnostics);
  try {
    const pattern = sharedPattern(constraint);
    return {
      matches: (seen) => pattern.isFoundIn(seen),
      matchesList: (seen) => pattern.isFoundIn(seen),
      steps: () => MATCH_STEPS * pattern.size,
      itemSteps: 500 + MATCH_STEPS * costOf(constraint).size,
    };
  } catch (error) {
    const cause = quoteValue(messageOf(error));
    const fix = 'write it in RE2 syntax, with no look-around or back-reference';
    return diagnostics.error('value', `the pattern ${quoteValue(value)} fails with ${cause}; ${fix}`);
  }
});
