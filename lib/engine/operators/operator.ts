import type { Constraint } from '../../model/schemas.ts';
import type { Broken, Site } from '../diagnostics.ts';

/** Tests a context value that is there. */
export type Matcher = (seen: string) => boolean;

/** A constraint before it is inverted. */
export type Comparison =
  /** `absent` is the answer when the context lacks the field, false unless given. `steps` is for `Run.spend`. */
  | { matches: Matcher; absent?: boolean; steps?: number }
  | { matchesClock: (now: number) => boolean }
  | { always: boolean };

export type Operator = (constraint: Constraint, site: Site) => Comparison | Broken;

/** An operator that reads `values`, which Unleash cleans by dropping the empty ones and then trimming. */
export function listOperator(
  compile: (values: string[], constraint: Constraint, site: Site) => Comparison | Broken,
): Operator {
  return (constraint, site) => {
    if (!constraint.values) return site.error('values', `${constraint.operator} needs a list in "values"`);
    const values = constraint.values.filter((value) => value !== '').map((value) => value.trim());
    return compile(values, constraint, site);
  };
}

/** An operator that reads `value`. */
export function valueOperator(
  compile: (value: string, constraint: Constraint, site: Site) => Comparison | Broken,
): Operator {
  return (constraint, site) =>
    constraint.value === undefined
      ? site.error('value', `${constraint.operator} needs one value in "value"`)
      : compile(constraint.value, constraint, site);
}
