import * as z from 'zod';
import { timeZoneSchema } from '../access/sets.ts';
import { flagFinding } from '../finding.ts';
import { mapStrategies } from '../model/content.ts';
import { percentageSchema } from '../model/percentage.ts';
import { rampedStrategies, rampState, withoutRamp, withPercentage } from '../model/ramp.ts';
import type { Flag, RampStep, Strategy } from '../model/schemas.ts';
import { quote, Refusal } from '../refusal.ts';
import {
  about,
  otherRuleWarnings,
  type Revised,
  type RolloutSetting,
  rolloutChoiceSchema,
  takeApart,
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

/** Gives the flag's rollout these steps, in place of any that were still to come. */
export function startRamp(
  flag: Flag,
  request: z.output<typeof rampRequestSchema>,
  setting: RolloutSetting & { timeZone: string },
): Revised {
  const { now } = setting;
  const parts = takeApart(flag, request, setting);
  const { before, rollout, after, old, percentage } = parts;
  if (parts.step) {
    const message = `strategy: ${request.strategy} is a step of the flag's ramp. Leave "strategy" out to plan that ramp anew.`;
    throw new Refusal(409, 'ramp_in_the_way', message, about(flag, 'strategy'));
  }
  checkSticky(rollout);
  const current = flag.enabled ? percentage : 0;
  const steps = request.steps.map(({ percentage, at, timeZone = request.timeZone ?? setting.timeZone }, index) => ({
    percentage,
    time: instantOf(at, timeZone, now, `steps[${index}].at`),
  }));
  checkGrows(steps, current, now);

  // A new plan for an unfinished ramp keeps its past, so that an abort still goes back to where it began.
  const state = old && rampState(old, now);
  const unfinished = state?.state === 'finished' ? undefined : state;
  const { from = current, steps: oldSteps = [] } = (flag.enabled && unfinished) || {};
  const past = oldSteps.filter(({ state }) => state === 'reached').slice(-MAX_STEPS);
  // A flag that is off with only `default` has never had a percentage, so it has none to keep.
  const offAt = flag.enabled ? undefined : old?.name === 'default' ? 0 : percentage;
  const ramp = {
    steps: [
      ...past.map(({ percentage, at }) => ({ percentage, at })),
      ...steps.map(({ percentage, time }) => ({ percentage, at: new Date(time).toISOString() })),
    ],
    wasOffAt: (unfinished && old?.ramp?.wasOffAt) ?? offAt,
  };
  const enabled = flag.enabled || request.enable;
  const staysOff = `Flag ${quote(flag.name)} stays off, but the steps keep to their times.`;
  return {
    flag: { ...flag, enabled, strategies: [...before, { ...withPercentage(rollout, from), ramp }, ...after] },
    warnings: [
      ...otherRuleWarnings(flag, parts, enabled, steps.at(-1)?.percentage ?? 0),
      ...(enabled ? [] : [flagFinding('ramp_keeps_time', flag.name, staysOff, 'enabled')]),
    ],
  };
}

/** Holds the percentage where it is, by pausing the steps to come. */
export function pauseRamp(flag: Flag, now: number): Revised {
  if (requireRamps(flag).every((strategy) => rampState(strategy, now)?.state === 'finished')) {
    const message = `The ramp of ${quote(flag.name)} has finished. Abort it, or set a rollout.`;
    throw new Refusal(409, 'ramp_finished', message, about(flag));
  }
  return {
    flag: mapSteps(flag, (step) => (Date.parse(step.at) > now ? { ...step, paused: true } : step)),
    warnings: [],
  };
}

/** If a step was missed, it holds from now and the rest move with it: a long pause must not end in a jump to 100%. */
export function resumeRamp(flag: Flag, now: number): Revised {
  const paused = requireRamps(flag).flatMap(({ ramp }) => ramp?.steps.filter((step) => step.paused) ?? []);
  const [next] = paused.sort((a, b) => Date.parse(a.at) - Date.parse(b.at));
  const delay = next ? Math.max(0, now - Date.parse(next.at)) : 0;
  const resumed = mapSteps(flag, ({ paused, ...step }) =>
    paused ? { ...step, at: new Date(Date.parse(step.at) + delay).toISOString() } : step,
  );
  const message = `The step to ${next?.percentage}% was due at ${next?.at}. It holds from now, and later steps move with it.`;
  return { flag: resumed, warnings: delay > 0 ? [flagFinding('step_missed', flag.name, message, 'strategies')] : [] };
}

/** Takes the steps out, and restores the earlier percentage and switch. */
export function abortRamp(flag: Flag): Revised {
  const ramped = requireRamps(flag);
  const aborted = mapStrategies(flag, (strategy) => {
    if (!ramped.includes(strategy)) return strategy;
    const wasOffAt = strategy.ramp?.wasOffAt;
    return withoutRamp(wasOffAt === undefined ? strategy : withPercentage(strategy, wasOffAt));
  });
  const enabled = flag.enabled && ramped.every(({ ramp }) => ramp?.wasOffAt === undefined);
  return { flag: { ...aborted, enabled }, warnings: [] };
}

function requireRamps(flag: Flag): Strategy[] {
  const ramped = rampedStrategies(flag);
  if (ramped.length > 0) return ramped;
  throw new Refusal(404, 'ramp_not_found', `Flag ${quote(flag.name)} has no ramp.`, about(flag));
}

function mapSteps(flag: Flag, change: (step: RampStep) => RampStep): Flag {
  return mapStrategies(flag, (strategy) => {
    const { ramp, disabled } = strategy;
    return ramp && !disabled ? { ...strategy, ramp: { ...ramp, steps: ramp.steps.map(change) } } : strategy;
  });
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
    const invalid = (message: string): Refusal =>
      new Refusal(400, 'invalid_ramp', `steps[${index}].${message}`, { path: `steps[${index}]` });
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
