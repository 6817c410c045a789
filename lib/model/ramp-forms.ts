import { parseInstant } from './instant.ts';
import { PERCENTAGE_PARAMETERS, withoutRamp, withPercentage, writtenPercentage } from './ramp.ts';
import { withoutStepEnds } from './ramp-ends.ts';
import type { Constraint, Flag, RampStep, Strategy } from './schemas.ts';
import { parseDate } from './values.ts';

// A ramp has two forms. The short one, which is stored, is the field `ramp` of one strategy. The long one, which
// Unleash's SDKs can run, is that strategy and a copy for each step, with its percentage and a constraint on the clock.
// The console imports this file, so nothing that it imports may need zod or Node.

const STEP_TITLE = 'Ramp step';
/** The parameter in which the long form keeps `ramp.wasOffAt`. */
const OFF_AT = 'offAtBeforeRamp';

type WithStrategies = Pick<Flag, 'strategies'>;

/** A strategy that could be a step: a rollout that starts at some time. */
interface Scheduled {
  place: number;
  step: RampStep;
  /** Without its start. */
  rollout: Strategy;
}

/** The flag with every ramp in the long form. */
export function expandRamps<F extends WithStrategies>(flag: F): F {
  if (!flag.strategies.some(({ ramp }) => ramp)) return flag;
  return { ...flag, strategies: flag.strategies.flatMap(expandStrategy) };
}

export function expandStrategy(strategy: Strategy): Strategy[] {
  if (!strategy.ramp) return [strategy];
  const { steps, wasOffAt } = strategy.ramp;
  const plain = withoutRamp(strategy);
  const base =
    wasOffAt === undefined ? plain : { ...plain, parameters: { ...plain.parameters, [OFF_AT]: `${wasOffAt}` } };
  const copies = steps.map(({ percentage, at, paused, title = STEP_TITLE }) => {
    // DATE_AFTER leaves out its own millisecond, so it names the one before.
    const value = new Date(Date.parse(at) - 1).toISOString();
    const constraints = [...base.constraints, { contextName: 'currentTime', operator: 'DATE_AFTER', value }];
    return { ...withPercentage(base, percentage), title, constraints, ...(paused && { disabled: true }) };
  });
  return [base, ...copies];
}

/** The flag with every ramp in the short form. No user's verdict or variant changes. */
export function foldRamps<F extends WithStrategies>(flag: F): F {
  return foldWithPlaces(flag).flag;
}

/**
 * Steps are known by their structure: rollouts that differ from another only in their percentage and in a start time.
 * Two or more with no such other are a ramp from 0%. `places` says where each strategy of the result stood.
 */
export function foldWithPlaces<F extends WithStrategies>(flag: F): { flag: F; places?: number[] } {
  const strategies = withoutStepEnds(flag.strategies, takesOver);
  const groups = groupBy(
    strategies.flatMap((strategy, place) => asScheduled(strategy, place) ?? []),
    ({ rollout }) => rulesText(rollout),
  );
  if (groups.size === 0) return { flag };

  const bases = groupBy(
    [...strategies.entries()].filter(([, strategy]) => !strategy.ramp && writtenPercentage(strategy) !== undefined),
    ([, strategy]) => rulesText(strategy),
  );
  // Where strategies have variants of their own, their order decides who gets which.
  const isOrdered = strategies.some(({ variants }) => variants.length > 0);
  const folded = new Map<number, Strategy | undefined>();
  // A rollout with a start time of its own is a step only if it is the base of no other ramp.
  const deepestFirst = [...groups].sort(([, a], [, b]) => depthOf(b) - depthOf(a));
  for (const [text, group] of deepestFirst) {
    const steps = group.filter(({ place }) => !folded.has(place));
    const [first] = steps;
    if (!first) continue;
    const isAllPaused = steps.every(({ step }) => step.paused);
    const usable = (bases.get(text) ?? []).filter(
      ([at, { disabled }]) => !folded.has(at) && (!disabled || isAllPaused),
    );
    const [place, base] = usable.findLast(([at]) => at < first.place) ?? usable[0] ?? [first.place, undefined];
    const members = [...new Set([place, ...steps.map((each) => each.place)])].sort((a, b) => a - b);
    const isInARow = members.every((each, index) => each - index === members[0]);
    if ((!base && steps.length < 2) || (isOrdered && !isInARow)) continue;
    for (const member of members) folded.set(member, undefined);
    folded.set(place, withSteps(base ?? fromNobody(first.rollout), steps));
  }
  if (folded.size === 0) return { flag };

  const kept = strategies.flatMap((given, place) => {
    const strategy = folded.has(place) ? folded.get(place) : given;
    return strategy ? { strategy, place } : [];
  });
  return {
    flag: { ...flag, strategies: kept.map(({ strategy }) => strategy) },
    places: kept.map(({ place }) => place),
  };
}

function asScheduled(strategy: Strategy, place: number): Scheduled | undefined {
  const { constraints, title, disabled, ramp } = strategy;
  const start = ramp ? undefined : constraints.findLast(isStart);
  const percentage = start && writtenPercentage(strategy);
  const time = start && startOf(strategy);
  if (percentage === undefined || time === undefined) return undefined;
  const at = new Date(time).toISOString();
  if (parseInstant(at) === undefined) return undefined;
  return {
    place,
    step: { percentage, at, ...(disabled && { paused: true }), ...(title && title !== STEP_TITLE && { title }) },
    rollout: { ...strategy, constraints: constraints.filter((constraint) => constraint !== start) },
  };
}

function takesOver(next: Strategy, earlier: Strategy, instant: number): boolean {
  const scheduled = asScheduled(next, 0);
  if (!scheduled || next.disabled || earlier.ramp || Date.parse(scheduled.step.at) !== instant) return false;
  if (scheduled.step.percentage < (writtenPercentage(earlier) ?? Number.POSITIVE_INFINITY)) return false;
  return [earlier, asScheduled(earlier, 0)?.rollout].some(
    (each) => each && differOnlyInPercentage(each, scheduled.rollout),
  );
}

/** The instant from which a strategy holds, if a constraint on the clock gives it one. */
export function startOf({ constraints }: Strategy): number | undefined {
  const after = parseDate(constraints.findLast(isStart)?.value ?? '');
  return after === undefined ? undefined : after + 1;
}

function isStart({ contextName, operator, inverted }: Constraint): boolean {
  return contextName === 'currentTime' && operator === 'DATE_AFTER' && !inverted;
}

function depthOf([first]: Scheduled[]): number {
  return first?.rollout.constraints.length ?? 0;
}

function fromNobody({ title: _title, disabled: _disabled, ...rollout }: Strategy): Strategy {
  return withPercentage(rollout, 0);
}

function withSteps(base: Strategy, steps: Scheduled[]): Strategy {
  const { [OFF_AT]: mark, ...parameters } = base.parameters;
  const wasOff = /^(\d\d?|100)$/.test(String(mark)) && { wasOffAt: Number(mark) };
  return { ...base, parameters, ramp: { steps: steps.map(({ step }) => step), ...wasOff } };
}

export function differOnlyInPercentage(a: Strategy, b: Strategy): boolean {
  return a.name === b.name && a.constraints.length === b.constraints.length && rulesText(a) === rulesText(b);
}

/** The same for rollouts that differ only in their percentage, their spelling or the order of their conditions. */
function rulesText({ name, parameters, constraints, segments, variants }: Strategy): string {
  const others = { ...parameters, [OFF_AT]: undefined, [PERCENTAGE_PARAMETERS.get(name) ?? '']: undefined };
  return spellingFree([name, others, constraints.map(spellingFree).sort(), segments.toSorted(), variants]);
}

/** The same text for values that differ only in spelling: the order of fields, `1` or `"1"`, a default written out. */
export function spellingFree(value: unknown): string {
  const isTelling = ([, field]: [string, unknown]): boolean =>
    field !== undefined && field !== false && !(Array.isArray(field) && field.length === 0);
  const plain = (part: unknown): unknown => {
    if (Array.isArray(part)) return part.map(plain);
    if (typeof part !== 'object' || part === null) return String(part);
    const fields = Object.entries(part).filter(isTelling);
    return fields.sort(([a], [b]) => (a < b ? -1 : 1)).map(plain);
  };
  return JSON.stringify(plain(value));
}

function groupBy<T>(items: T[], keyOf: (item: T) => string): Map<string, T[]> {
  const groups = new Map<string, T[]>();
  for (const item of items) {
    const key = keyOf(item);
    if (!groups.get(key)?.push(item)) groups.set(key, [item]);
  }
  return groups;
}
