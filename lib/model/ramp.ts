import type { Flag, Strategy } from './schemas.ts';

// The console imports this file, so it imports nothing but types.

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

/** A ramp as it stands at some moment. */
export interface RampState {
  state: 'running' | 'paused' | 'finished';
  /** The percentage before the first step, to which an abort goes back. */
  from: number;
  /** The percentage now, if the flag is enabled. */
  percentage: number;
  /** Earliest first. `at` is ISO 8601 in UTC. */
  steps: { percentage: number; at: string; state: 'reached' | 'scheduled' | 'paused' }[];
}

/** The percentage as it is written, if the strategy takes one and that is a number from 0 to 100. */
export function writtenPercentage({ name, parameters }: Strategy): number | undefined {
  const parameter = PERCENTAGE_PARAMETERS.get(name);
  const value = parameter && parameters[parameter];
  const percentage = typeof value === 'string' && value.trim() !== '' ? Number(value) : value;
  return typeof percentage === 'number' && percentage >= 0 && percentage <= 100 ? percentage : undefined;
}

/** The share of users that a percentage reaches. Of 100 buckets, Unleash leaves a broken one out and the rest take it. */
export function trueShare({ name }: Pick<Strategy, 'name'>, percentage: number): number {
  return name === 'canary' || name === 'izanamiPercentage' ? Math.ceil(percentage) : Math.floor(percentage);
}

/** The true share at `now`: 100 for `default`, and nothing for a strategy that takes no percentage. */
export function shareAt(strategy: Strategy, now: number): number | undefined {
  if (!PERCENTAGE_PARAMETERS.has(strategy.name)) return strategy.name === 'default' ? 100 : undefined;
  let percentage = writtenPercentage(strategy) ?? 0;
  for (const step of strategy.ramp?.steps ?? []) {
    if (!step.paused && Date.parse(step.at) <= now) percentage = Math.max(percentage, step.percentage);
  }
  return trueShare(strategy, percentage);
}

/** Text stays text, which is how Unleash writes its parameters. */
export function withPercentage(strategy: Strategy, percentage: number): Strategy {
  const parameter = PERCENTAGE_PARAMETERS.get(strategy.name) ?? 'percentage';
  const value = typeof strategy.parameters[parameter] === 'string' ? String(percentage) : percentage;
  return { ...strategy, parameters: { ...strategy.parameters, [parameter]: value } };
}

export function withoutRamp({ ramp: _ramp, ...strategy }: Strategy): Strategy {
  return strategy;
}

/** The strategies in use that have a ramp. Those for all users come first. */
export function rampedStrategies({ strategies }: Pick<Flag, 'strategies'>): Strategy[] {
  const ramped = strategies.filter(({ ramp, disabled }) => ramp && !disabled);
  return ramped.sort((a, b) => Number(hasConditions(a)) - Number(hasConditions(b)));
}

export function hasConditions({ constraints, segments }: Strategy): boolean {
  return constraints.length + segments.length > 0;
}

export function rampState(strategy: Strategy, now: number): RampState | undefined {
  if (!strategy.ramp) return undefined;
  const steps = strategy.ramp.steps
    .map(({ percentage, at, paused }): RampState['steps'][number] => ({
      percentage: trueShare(strategy, percentage),
      at: new Date(at).toISOString(),
      state: paused ? 'paused' : Date.parse(at) <= now ? 'reached' : 'scheduled',
    }))
    .sort((a, b) => Date.parse(a.at) - Date.parse(b.at));
  const has = (state: string): boolean => steps.some((step) => step.state === state);
  return {
    state: has('scheduled') ? 'running' : has('paused') ? 'paused' : 'finished',
    from: trueShare(strategy, writtenPercentage(strategy) ?? 0),
    percentage: shareAt(strategy, now) ?? 0,
    steps,
  };
}

/** A flag's ramp as it stands at `now`, if it has one. */
export function rampOf(flag: Pick<Flag, 'strategies'>, now: number): RampState | undefined {
  const [strategy] = rampedStrategies(flag);
  return strategy && rampState(strategy, now);
}

/** The instant from which a ramp has no step left to take. A paused one never gets there. */
export function finishTime({ ramp }: Strategy): number | undefined {
  if (!ramp || ramp.steps.some(({ paused }) => paused)) return undefined;
  return ramp.steps.reduce((last, { at }) => Math.max(last, Date.parse(at)), Number.NEGATIVE_INFINITY);
}

/** A strategy whose ramp has finished as the plain rollout that it has become. Any other stays as it is. */
export function settled(strategy: Strategy, now: number): Strategy {
  const isFinished = (finishTime(strategy) ?? Number.POSITIVE_INFINITY) <= now;
  return isFinished ? withPercentage(withoutRamp(strategy), shareAt(strategy, now) ?? 0) : strategy;
}
