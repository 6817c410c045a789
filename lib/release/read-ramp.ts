import type { Flag, Strategy } from '../flags/model.ts';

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
