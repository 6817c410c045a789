import type { Constraint } from '../../model/schemas.ts';
import type { Broken, Diagnostics } from '../diagnostics.ts';

/** Tests a context value that is there. */
export type Matcher = (seen: string) => boolean;

/** A constraint before it is inverted. */
export type Comparison =
  /** `absent` is the answer when the context lacks the field, false unless given. `steps` is for `EvaluationState.spend`. */
  | { matches: Matcher; absent?: boolean; steps?: number }
  | { matchesClock: (now: number) => boolean }
  | { always: boolean };

export type Operator = (constraint: Constraint, diagnostics: Diagnostics) => Comparison | Broken;

/** An operator that reads `values`, which Unleash cleans by dropping the empty ones and then trimming. */
export function listOperator(
  compile: (values: string[], constraint: Constraint, diagnostics: Diagnostics) => Comparison | Broken,
): Operator {
  return (constraint, diagnostics) => {
    if (!constraint.values) return diagnostics.error('values', `${constraint.operator} needs a list in "values"`);
    const values = constraint.values.filter((value) => value !== '').map((value) => value.trim());
    return compile(values, constraint, diagnostics);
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
