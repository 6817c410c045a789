import type { Constraint } from '../../model/schemas.ts';
import { cleanValues } from '../../model/values.ts';
import type { Broken, Diagnostics } from '../diagnostics.ts';
import type { Format } from '../formats.ts';

/** Tests a field of the context. A list matches if any item does, and a field that is absent does not match. */
export interface FieldTest {
  matches(seen: string): boolean;
  /** For a test that has a better way than to try each item. */
  matchesList?(seen: readonly string[]): boolean;
  /** The constraint holds when nothing matches. */
  negated?: boolean;
  format?: Format;
  /** What each character costs, and each item of a list, for `EvaluationState.spend`. */
  steps?: () => number;
  itemSteps?: number;
}

/** A constraint before it is inverted. */
export type Comparison = FieldTest | { matchesClock: (now: number) => boolean } | { always: boolean };

export type Operator = (constraint: Constraint, diagnostics: Diagnostics) => Comparison | Broken;

/** An operator that reads `values`. */
export function listOperator(
  compile: (values: string[], constraint: Constraint, diagnostics: Diagnostics) => Comparison | Broken,
): Operator {
  return (constraint, diagnostics) => {
    if (!constraint.values) return diagnostics.error('values', `${constraint.operator} needs a list in "values"`);
    return compile(cleanValues(constraint.values), constraint, diagnostics);
  };
}

/** An operator that reads `value`. */
export function valueOperator(
  compile: (value: string, constraint: Constraint, diagnostics: Diagnostics) => Comparison | Broken,
): Operator {
  return (constraint, diagnostics) =>
    constraint.value === undefined
      ? diagnostics.error('value', `${constraint.operator} needs one value in "value"`)
      : compile(constraint.value, constraint, diagnostics);
}
