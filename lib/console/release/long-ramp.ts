import type { Flag, Strategy } from '../../model/schemas.ts';

// The console imports this file, so it imports nothing but types.

/** With a last constraint on the clock, this title makes a rollout strategy a step of the flag's ramp. */
export const STEP_TITLE = 'Ramp step';

/** The strategies that have a percentage, and the parameter that holds it. */
export const PERCENTAGE_PARAMETERS: ReadonlyMap<string, string> = new Map([
  ['canary', 'percentage'],
  ['flexibleRollout', 'rollout'],
  ['gradualRolloutUserId', 'percentage'],
  ['gradualRolloutSessionId', 'percentage'],
  ['gradualRolloutRandom', 'percentage'],
  ['GradualRolloutRandom', 'percentage'],
  ['izanamiPercentage', 'percentage'],
]);

export interface RampStep {
  percentage: number;
  /** ISO 8601 in UTC: the first instant at which it holds. */
  at: string;
  state: 'reached' | 'scheduled' | 'paused';
}

export interface Ramp {
  state: 'running' | 'paused' | 'finished';
  /** The percentage before the first step, to which an abort goes back. */
  from: number;
  /** The percentage now, if the flag is enabled. */
  percentage: number;
  /** Earliest first. */
  steps: RampStep[];
}

/** 100 for `default`. Nothing for a strategy that has no percentage, and 0 for one whose percentage is no number. */
export function percentageIn({ name, parameters }: Strategy): number | undefined {
  const parameter = PERCENTAGE_PARAMETERS.get(name);
  if (parameter === undefined) return name === 'default' ? 100 : undefined;
  const percentage = Number(parameters[parameter]);
  return percentage >= 0 && percentage <= 100 ? percentage : 0;
}

/** When a strategy starts to hold, if it is a step. DATE_AFTER leaves out its own millisecond. */
export function stepTime({ name, title, constraints }: Strategy): number | undefined {
  const { operator, value = '', inverted } = constraints.at(-1) ?? {};
  if (title !== STEP_TITLE || operator !== 'DATE_AFTER' || inverted || !PERCENTAGE_PARAMETERS.has(name)) return;
  const after = Date.parse(value);
  return Number.isNaN(after) ? undefined : after + 1;
}

export function isStep(strategy: Strategy): boolean {
  return stepTime(strategy) !== undefined;
}

/** The rollout that a ramp grows: it stands just before the steps, unless somebody has taken it out. */
export function rampBase({ strategies }: Pick<Flag, 'strategies'>): Strategy | undefined {
  const first = strategies.findIndex(isStep);
  const base = strategies[first - 1];
  return base?.name === strategies[first]?.name && !base?.disabled ? base : undefined;
}

/** Text stays text, which is how Unleash writes its parameters. */
export function withPercentage(strategy: Strategy, percentage: number): Strategy {
  const parameter = PERCENTAGE_PARAMETERS.get(strategy.name) ?? 'percentage';
  const value = typeof strategy.parameters[parameter] === 'string' ? String(percentage) : percentage;
  return { ...strategy, parameters: { ...strategy.parameters, [parameter]: value } };
}

/** Gives each step the audience, hash and variants of its rollout. A step keeps its percentage, time and pause. */
export function withStepsInLine<F extends Pick<Flag, 'strategies'>>(flag: F): F {
  const base = rampBase(flag);
  if (!base) return flag;
  const strategies = flag.strategies.map((step) => {
    if (!isStep(step)) return step;
    const { name, parameters, segments, variants } = withPercentage(base, percentageIn(step) ?? 0);
    const constraints = [...base.constraints, ...step.constraints.slice(-1)];
    const inLine = { ...step, name, parameters, constraints, segments, variants };
    return rulesText(inLine) === rulesText(step) ? step : inLine;
  });
  return { ...flag, strategies };
}

export function differOnlyInPercentage(a: Strategy, b: Strategy): boolean {
  return rulesText(withPercentage(a, 0)) === rulesText(withPercentage(b, 0));
}

/** The same for strategies that differ only in spelling: the order of fields, `10` or `"10"`, a default written out. */
function rulesText({ name, parameters, constraints, segments, variants }: Strategy): string {
  const isTelling = ([, value]: [string, unknown]): boolean =>
    value !== undefined && value !== false && !(Array.isArray(value) && value.length === 0);
  const plain = (value: unknown): unknown => {
    if (Array.isArray(value)) return value.map(plain);
    if (typeof value !== 'object' || value === null) return String(value);
    const fields = Object.entries(value).filter(isTelling);
    return fields.sort(([a], [b]) => (a < b ? -1 : 1)).map(plain);
  };
  const unordered = (values: unknown[]): string[] => values.map((value) => JSON.stringify(plain(value))).sort();
  return JSON.stringify([name, plain(parameters), unordered(constraints), unordered(segments), plain(variants)]);
}

/** A flag's ramp as it stands at `now`, if it has one. */
export function rampOf(flag: Pick<Flag, 'strategies'>, now: number): Ramp | undefined {
  const steps = flag.strategies
    .flatMap((strategy): RampStep[] => {
      const time = stepTime(strategy);
      if (time === undefined) return [];
      const state = strategy.disabled ? 'paused' : time <= now ? 'reached' : 'scheduled';
      return [{ percentage: percentageIn(strategy) ?? 0, at: new Date(time).toISOString(), state }];
    })
    .sort((a, b) => Date.parse(a.at) - Date.parse(b.at));
  if (steps.length === 0) return undefined;

  const base = rampBase(flag);
  const from = (base && percentageIn(base)) ?? 0;
  const has = (state: RampStep['state']): boolean => steps.some((step) => step.state === state);
  const reached = steps.filter(({ state }) => state === 'reached').map(({ percentage }) => percentage);
  const state = has('scheduled') ? 'running' : has('paused') ? 'paused' : 'finished';
  return { state, from, percentage: Math.max(from, ...reached), steps };
}
