import * as z from 'zod';
import { planSchema } from '../history/plan-schema.ts';
import { percentageSchema } from '../model/percentage.ts';
import { isStep, percentageIn, type Ramp, rampBase, rampOf, withPercentage } from '../model/ramp.ts';
import { type Flag, newStrategy, type Strategy } from '../model/schemas.ts';
import { quote, Refusal } from '../refusal.ts';
import { rolloutCandidates, rolloutOf } from './read-rollout.ts';

/** A ramp of a flag that was off starts from 0%. This parameter keeps the percentage that it had, for an abort. */
export const OFF_AT = 'offAtBeforeRamp';

export const rolloutChoiceSchema = z.strictObject({
  /** For a flag that has no rollout yet: `canary` by default, or `unleash`, which Unleash's SDKs can evaluate. */
  hash: z.enum(['canary', 'unleash']).optional(),
  /** Which strategy is the rollout, from 0, for a flag that has several. */
  strategy: z.int().min(0).optional(),
  /** With false, a flag that is off stays off. */
  enable: z.boolean().default(true),
});

export const rolloutRequestSchema = rolloutChoiceSchema.extend({ percentage: percentageSchema });

const rampSchema: z.ZodType<Ramp> = z.object({
  state: z.enum(['running', 'paused', 'finished']),
  from: z.number(),
  percentage: z.number(),
  steps: z.array(
    z.object({ percentage: z.number(), at: z.string(), state: z.enum(['reached', 'scheduled', 'paused']) }),
  ),
});

export const rolloutStateSchema = z.object({
  name: z.string(),
  enabled: z.boolean(),
  percentage: z.number(),
  ramp: rampSchema.optional(),
});

export const rolloutPlanSchema = planSchema.extend(rolloutStateSchema.shape);

export type RolloutRequest = z.input<typeof rolloutRequestSchema>;
export type RolloutState = z.output<typeof rolloutStateSchema>;
export type RolloutPlan = z.output<typeof rolloutPlanSchema>;
type Choice = Omit<z.output<typeof rolloutChoiceSchema>, 'enable'>;

export interface Revised {
  flag: Flag;
  warnings: string[];
}

/** A flag's strategies, taken apart around its rollout. The steps of its ramp are in none of the parts. */
export interface Parts {
  before: Strategy[];
  rollout: Strategy;
  after: Strategy[];
  /** The percentage that the rollout and the ramp give now, if the flag is enabled. */
  percentage: number;
  /** The flag had neither a rollout nor a ramp, so this one is for all users. */
  isNew: boolean;
  /** The percentage at which the flag was off when its ramp began. */
  offAt?: number;
}

export function rolloutStateOf(flag: Flag, now: number): RolloutState {
  const { percentage } = rolloutOf(flag, now);
  return { name: flag.name, enabled: flag.enabled, percentage, ramp: rampOf(flag, now) };
}

/** Sets the percentage from now on. That ends a ramp, so that somebody on call can always turn a flag down. */
export function setRollout(flag: Flag, request: z.output<typeof rolloutRequestSchema>, now: number): Revised {
  const parts = partsOf(flag, request, now);
  const { before, rollout, after } = parts;
  const enabled = flag.enabled || (request.enable && request.percentage > 0);
  const isPlainAlready = request.percentage === 100 && !request.hash && rollout.name === 'default';
  const revised = isPlainAlready ? rollout : withPercentage(hashed(rollout, flag, request.hash), request.percentage);
  const { state = 'finished' } = rampOf(flag, now) ?? {};
  return {
    flag: { ...flag, enabled, strategies: [...before, revised, ...after] },
    warnings: [
      ...(state === 'finished' ? [] : [`This ends the ramp of ${quote(flag.name)}, and drops its remaining steps.`]),
      ...(request.percentage > 0 ? otherRuleWarnings(flag, parts, enabled) : []),
    ],
  };
}

/** A flag's other strategies neither limit its rollout nor are limited by it. */
export function otherRuleWarnings({ name, enabled: wasOn }: Flag, parts: Parts, isOn: boolean): string[] {
  const others = [...parts.before, ...parts.after].filter(({ disabled }) => !disabled);
  if (others.length === 0) return [];
  const canChoose = others.some((strategy) => percentageIn(strategy) !== undefined);
  const mend = canChoose ? ' To roll out within a rule, choose it with "strategy".' : '';
  const beside = `This adds a rollout of all users to ${quote(name)}. Its targeting rules do not limit it.${mend}`;
  return [
    ...(parts.isNew ? [beside] : []),
    ...(isOn && !wasOn ? [`Flag ${quote(name)} was off. It is on now, so its other strategies apply too.`] : []),
  ];
}

export function partsOf(flag: Flag, { hash, strategy: index }: Choice, now: number): Parts {
  const { strategies } = flag;
  const ramp = rampOf(flag, now);
  const step = strategies.find(isStep);
  const chosen = step ? (rampBase(flag) ?? step) : chooseRollout(flag, index);
  const place = chosen ? strategies.indexOf(chosen) : strategies.length;
  if (step && index !== undefined && index !== place) {
    throw new Refusal(
      409,
      'ramp_in_the_way',
      `strategy: the flag's ramp is on strategy ${place}. End that ramp first.`,
    );
  }

  const rollout = chosen && chosen !== step ? chosen : withPercentage(baseFor(step, flag, hash), 0);
  const percentage = ramp?.percentage ?? percentageIn(rollout) ?? 0;
  if (hash && !usesHash(rollout, hash) && flag.enabled && percentage > 0 && percentage < 100) {
    const message = `hash: ${percentage}% of users have the flag by ${rollout.name}, and another hash would move them.`;
    throw new Refusal(409, 'hash_in_use', `${message} Leave "hash" out, or set the rollout to 0 first.`);
  }
  const others = (some: Strategy[]): Strategy[] => some.filter((strategy) => !isStep(strategy));
  const { [OFF_AT]: mark, ...parameters } = rollout.parameters;
  return {
    before: others(strategies.slice(0, place)),
    rollout: { ...rollout, parameters },
    after: others(strategies.slice(place + 1)),
    percentage,
    isNew: !chosen,
    offAt: percentageSchema.safeParse(Number(mark)).data,
  };
}

/** For a flag with no rollout, or whose ramp has lost the one that it grew from. */
function baseFor(step: Strategy | undefined, flag: Flag, hash: Choice['hash']): Strategy {
  if (!step) return hashed(newStrategy('default'), flag, hash);
  const { title: _title, disabled: _disabled, ...rules } = step;
  return { ...rules, constraints: step.constraints.slice(0, -1) };
}

function chooseRollout(flag: Flag, index: number | undefined): Strategy | undefined {
  if (index !== undefined) {
    const strategy = flag.strategies[index];
    if (strategy && !strategy.disabled && percentageIn(strategy) !== undefined) return strategy;
    const message = `strategy: the flag has no enabled strategy ${index} that can take a percentage. They count from 0.`;
    throw new Refusal(400, 'not_a_rollout', message);
  }
  const candidates = rolloutCandidates(flag);
  if (candidates.length <= 1) return candidates[0];
  const places = candidates.slice(0, 20).map((strategy) => flag.strategies.indexOf(strategy));
  const message = `Flag ${quote(flag.name)} has several rollouts. Choose one with "strategy": ${places.join(' or ')}.`;
  throw new Refusal(409, 'several_rollouts', message);
}

function usesHash({ name }: Strategy, hash: Choice['hash']): boolean {
  return hash === 'canary' ? name === 'canary' : /^(flexibleRollout|gradualRollout)/.test(name);
}

/** The strategy as one that takes a percentage. It keeps the hash that it has, unless another is asked for. */
export function hashed(strategy: Strategy, flag: Flag, hash: Choice['hash']): Strategy {
  if (strategy.name !== 'default' && (!hash || usesHash(strategy, hash))) return strategy;
  const { percentage: _percentage, rollout: _rollout, salt: _salt, ...parameters } = strategy.parameters;
  if (hash !== 'unleash') return { ...strategy, name: 'canary', parameters };
  // A strategy's variants are dealt by its groupId, which is the word "undefined" if it has none.
  const groupId = flag.enabled && strategy.variants.length > 0 ? 'undefined' : flag.name;
  const defaults = { rollout: '0', stickiness: 'default', groupId };
  return { ...strategy, name: 'flexibleRollout', parameters: { ...defaults, ...parameters } };
}
