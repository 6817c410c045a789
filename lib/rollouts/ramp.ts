import * as z from 'zod';
import { timeZoneSchema } from '../access/sets.ts';
import { percentageSchema } from '../model/percentage.ts';
import { type Ramp, rampOf, STEP_TITLE, stepTime, withPercentage } from '../model/ramp.ts';
import type { Flag, Strategy } from '../model/schemas.ts';
import { quote, Refusal } from '../refusal.ts';
import {
  hashed,
  OFF_AT,
  otherRuleWarnings,
  type Parts,
  partsOf,
  type Revised,
  rolloutChoiceSchema,
} from './rollout.ts';
import { instantOf } from './step-time.ts';

const MAX_STEPS = 50;

const stepSchema = z.strictObject({
  percentage: percentageSchema,
  at: z.string().default('now'),
  timeZone: timeZoneSchema.optional(),
});

export const rampRequestSchema = rolloutChoiceSchema.extend({
  steps: z.array(stepSchema).min(1).max(MAX_STEPS),
  /** For times without an offset. By default, the set's. */
  timeZone: timeZoneSchema.optional(),
});

export type RampRequest = z.input<typeof rampRequestSchema>;

interface Step {
  percentage: number;
  time: number;
}

/**
 * Writes each step as a copy of the flag's rollout that starts at the step's time and never ends. They share a hash,
 * so each holds all the users of the one before, and no clock can fall between two of them.
 */
export function startRamp(flag: Flag, request: z.output<typeof rampRequestSchema>, zone: string, now: number): Revised {
  const parts = partsOf(flag, request, now);
  const rollout = withOffMark(hashed(parts.rollout, flag, request.hash), offAtOf(flag, parts, now));
  checkSticky(rollout);
  const current = flag.enabled ? parts.percentage : 0;
  const steps = request.steps.map(({ percentage, at, timeZone = request.timeZone ?? zone }, index) => ({
    percentage,
    time: instantOf(at, timeZone, now, `steps[${index}].at`),
  }));
  checkGrows(steps, current, now);

  // A new plan for an unfinished ramp keeps its past, so that an abort still goes back to where it began.
  const old = flag.enabled ? rampOf(flag, now) : undefined;
  const { from = current, steps: oldSteps = [] } = old && old.state !== 'finished' ? old : {};
  const past = oldSteps.filter(({ state }) => state === 'reached').slice(-MAX_STEPS);
  const all = [...past.map(({ percentage, at }) => ({ percentage, time: Date.parse(at) })), ...steps];
  const ramp = [withPercentage(rollout, from), ...all.map((step) => stepOf(rollout, step))];
  const enabled = flag.enabled || request.enable;
  const staysOff = `Flag ${quote(flag.name)} stays off, but the steps keep to their times.`;
  return {
    flag: { ...flag, enabled, strategies: [...parts.before, ...ramp, ...parts.after] },
    warnings: [...otherRuleWarnings(flag, parts, enabled), ...(enabled ? [] : [staysOff])],
  };
}

/** A flag that is off with only `default` has never had a percentage, so it has none to keep. */
function offAtOf(flag: Flag, { rollout, percentage, offAt }: Parts, now: number): number | undefined {
  const { state = 'finished' } = rampOf(flag, now) ?? {};
  if (offAt !== undefined && state !== 'finished') return offAt;
  return !flag.enabled && rollout.name !== 'default' && percentage > 0 ? Math.floor(percentage) : undefined;
}

function withOffMark(rollout: Strategy, offAt: number | undefined): Strategy {
  return offAt === undefined ? rollout : { ...rollout, parameters: { ...rollout.parameters, [OFF_AT]: `${offAt}` } };
}

/** Holds the percentage where it is, by disabling the steps to come. */
export function pauseRamp(flag: Flag, now: number): Revised {
  if (requireRamp(flag, now).state === 'finished') {
    throw new Refusal(
      409,
      'ramp_finished',
      `The ramp of ${quote(flag.name)} has finished. Abort it, or set a rollout.`,
    );
  }
  const strategies = flag.strategies.map((strategy) =>
    (stepTime(strategy) ?? now) > now ? { ...strategy, disabled: true } : strategy,
  );
  return { flag: { ...flag, strategies }, warnings: [] };
}

/** If a step was missed, it holds from now and the rest move with it: a long pause must not end in a jump to 100%. */
export function resumeRamp(flag: Flag, now: number): Revised {
  const next = requireRamp(flag, now).steps.find(({ state }) => state === 'paused');
  const delay = next ? Math.max(0, now - Date.parse(next.at)) : 0;
  const strategies = flag.strategies.map((strategy) => {
    const { disabled, ...step } = strategy;
    const time = stepTime(strategy);
    if (time === undefined || !disabled) return strategy;
    return startingAt({ ...step, constraints: step.constraints.slice(0, -1) }, time + delay);
  });
  const warning = `The step to ${next?.percentage}% was due at ${next?.at}. It holds from now, and later steps move with it.`;
  return { flag: { ...flag, strategies }, warnings: delay > 0 ? [warning] : [] };
}

/** Takes the steps out, which leaves the percentage that the ramp began from. A flag that was off then is off again. */
export function abortRamp(flag: Flag, now: number): Revised {
  requireRamp(flag, now);
  const { before, rollout, after, offAt } = partsOf(flag, {}, now);
  const strategies = [...before, offAt === undefined ? rollout : withPercentage(rollout, offAt), ...after];
  return { flag: { ...flag, enabled: flag.enabled && offAt === undefined, strategies }, warnings: [] };
}

function requireRamp(flag: Flag, now: number): Ramp {
  const ramp = rampOf(flag, now);
  if (!ramp) throw new Refusal(404, 'ramp_not_found', `Flag ${quote(flag.name)} has no ramp.`);
  return ramp;
}

function stepOf(rollout: Strategy, { percentage, time }: Step): Strategy {
  return startingAt({ ...withPercentage(rollout, percentage), title: STEP_TITLE }, time);
}

/** DATE_AFTER leaves out its own millisecond, so it names the one before. */
function startingAt(strategy: Strategy, time: number): Strategy {
  const start = { contextName: 'currentTime', operator: 'DATE_AFTER', value: new Date(time - 1).toISOString() };
  return { ...strategy, constraints: [...strategy.constraints, start] };
}

function checkSticky({ name, parameters }: Strategy): void {
  if (name.endsWith('Random') || (name === 'flexibleRollout' && parameters.stickiness === 'random')) {
    const message = 'The rollout draws anew for each request, so no user would keep the feature.';
    throw new Refusal(409, 'rollout_not_sticky', `${message} Make it a rollout by user or by session first.`);
  }
}

function checkGrows(steps: Step[], current: number, now: number): void {
  for (const [index, { percentage, time }] of steps.entries()) {
    const earlier = steps[index - 1];
    const invalid = (message: string): Refusal => new Refusal(400, 'invalid_ramp', `steps[${index}].${message}`);
    if (time < now) throw invalid(`at: ${new Date(time).toISOString()} has passed. Write "now" to start at once.`);
    if (earlier && time <= earlier.time) throw invalid('at: must be later than the step before.');
    if (earlier && percentage <= earlier.percentage) throw invalid('percentage: must be above the step before.');
    if (percentage < current) {
      const message = `steps[${index}].percentage: ${current}% of users have the flag, and a ramp only grows.`;
      throw new Refusal(
        409,
        'ramp_would_shrink',
        `${message} Start at ${current} or more, or lower the rollout first.`,
      );
    }
  }
}
