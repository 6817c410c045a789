import type { SetContent } from '../../model/content.ts';
import type { Constraint, Flag, Segment } from '../../model/schemas.ts';
import { once } from '../../once.ts';
import { MATCH_STEPS, measurePattern, type PatternCost } from './cost.ts';
import { patternKey } from './pattern.ts';

// Flags and segments whose patterns are heavy share one budget of work, lightest first, so that none loses anything to
// a heavier one. It follows from the set alone: every instance cuts off the same flags, whichever are asked for.

const ORDINARY = { patternSize: 200, size: 1000, parseSteps: 3_000_000 };

/** For all the heavy patterns of a set: to parse and compile them once, and to match them in each request. */
export const BUDGET = { parseSteps: 500_000_000, size: 250_000, matchSteps: 200_000_000 };

type Owner = Flag | Segment;

/** The distinct patterns of a flag or a segment, and their sums. */
interface Load extends PatternCost {
  patterns: ReadonlyMap<string, PatternCost>;
}

export function isPattern({ operator }: Constraint): boolean {
  return operator === 'REGEX';
}

export const costOf = once(({ value = '', caseInsensitive = false }: Constraint) =>
  measurePattern(value, caseInsensitive),
);

function constraintsOf(owner: Owner): Constraint[] {
  return 'strategies' in owner ? owner.strategies.flatMap(({ constraints }) => constraints) : (owner.constraints ?? []);
}

export function hasPatterns(owner: Owner): boolean {
  const lists = 'strategies' in owner ? owner.strategies : [owner];
  return lists.some(({ constraints }) => constraints?.some(isPattern));
}

/** Nothing for an owner whose patterns are ordinary. */
const heavyLoad = once((owner: Owner): Load | undefined => {
  const patterns = new Map(
    constraintsOf(owner)
      .filter(isPattern)
      .map((each) => [patternKey(each), costOf(each)]),
  );
  const costs = [...patterns.values()];
  const sum = (measure: keyof PatternCost): number => costs.reduce((total, cost) => total + cost[measure], 0);
  const load = { patterns, size: sum('size'), parseSteps: sum('parseSteps') };
  const isOrdinary =
    load.size <= ORDINARY.size &&
    load.parseSteps <= ORDINARY.parseSteps &&
    costs.every(({ size }) => size <= ORDINARY.patternSize);
  return isOrdinary ? undefined : load;
});

/** For each load: what it and all that are no heavier cost together, with a pattern that they share counted once. */
function runningTotals(loads: readonly Load[], measure: keyof PatternCost): Map<number, number> {
  const totals = new Map<number, number>();
  const counted = new Set<string>();
  let total = 0;
  for (const load of loads.toSorted((a, b) => a[measure] - b[measure])) {
    for (const [key, cost] of load.patterns) {
      if (!counted.has(key)) total += cost[measure];
      counted.add(key);
    }
    totals.set(load[measure], total);
  }
  return totals;
}

const totalsOf = once((content: SetContent) => {
  const owners = [...[...content.flags.values()].filter(({ archived }) => !archived), ...content.segments.values()];
  const loads = owners.filter(hasPatterns).flatMap((owner) => heavyLoad(owner) ?? []);
  return { size: runningTotals(loads, 'size'), parseSteps: runningTotals(loads, 'parseSteps') };
});

/** The longest value that the patterns of a flag or a segment are run on. `none`: they are not even parsed. */
export type Allowance = number | 'none';

export function allowanceFor(owner: Owner, content: SetContent): Allowance {
  // A segment is asked about for each flag that uses it, so its answer is kept even when it has no patterns.
  const load = (!('strategies' in owner) || hasPatterns(owner)) && heavyLoad(owner);
  if (!load) return Number.POSITIVE_INFINITY;
  const total = (measure: keyof PatternCost): number => totalsOf(content)[measure].get(load[measure]) ?? load[measure];
  const fits = total('parseSteps') <= BUDGET.parseSteps && total('size') <= BUDGET.size;
  return fits ? Math.floor(BUDGET.matchSteps / MATCH_STEPS / total('size')) : 'none';
}

/** The allowances of a flag and of its segments, unless none is limited. Other flags' patterns can change them. */
export function patternLimits(flag: Flag, content: SetContent): Allowance[] | undefined {
  const segments = flag.strategies.flatMap(({ segments }) =>
    segments.flatMap((id) => content.segments.get(`${id}`) ?? []),
  );
  const limits = [flag, ...segments].map((owner) => allowanceFor(owner, content));
  return limits.some((limit) => limit !== Number.POSITIVE_INFINITY) ? limits : undefined;
}
