import * as z from 'zod';
import { planSchema } from '../editing/plan-schema.ts';
import { type Finding, flagFinding } from '../finding.ts';
import { percentageSchema } from '../model/percentage.ts';
import { type RampState, rampOf, shareAt, withoutRamp, withPercentage } from '../model/ramp.ts';
import { expandStrategy } from '../model/ramp-forms.ts';
import { type Flag, newStrategy, type RampStep, type Strategy } from '../model/schemas.ts';
import { quote, Refusal, type RefusalOptions } from '../refusal.ts';
import { ROLLOUT_HASHES, type RolloutHash } from '../store/catalog.ts';
import { rolloutCandidates, rolloutOf, takesPercentage } from './read-rollout.ts';

export const rolloutChoiceSchema = z.strictObject({
  /** For a flag that has no rollout yet: `canary`, or `unleash`, which Unleash's SDKs can evaluate. By default, the set's. */
  hash: z.enum(ROLLOUT_HASHES).optional(),
  /** Which strategy is the rollout, from 0, for a flag that has several. Each step of a ramp counts as one. */
  strategy: z.int().min(0).optional(),
  /** With false, a flag that is off stays off. */
  enable: z.boolean().default(true),
});

export const rolloutRequestSchema = rolloutChoiceSchema.extend({ percentage: percentageSchema });

const rampSchema: z.ZodType<RampState> = z.object({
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
  warnings: Finding[];
}

/** What a rollout depends on beside its flag and its request. */
export interface RolloutSetting {
  now: number;
  /** The hash of a new rollout, unless the request names one. */
  hash: RolloutHash;
}

/** A flag's strategies, taken apart around its rollout. */
export interface Parts {
  before: Strategy[];
  /** With the hash that it is to have, and with its ramp if it has one. */
  rollout: Strategy;
  after: Strategy[];
  /** What stood in its place. Nothing if the flag had no rollout, and then the new one is for all users. */
  old: Strategy | undefined;
  /** The step of its ramp, if the request names one and not the rollout itself. */
  step: RampStep | undefined;
  /** The share that the old one gives now, if the flag is enabled. */
  percentage: number;
}

export function rolloutStateOf(flag: Flag, now: number): RolloutState {
  const { percentage } = rolloutOf(flag, now);
  return { name: flag.name, enabled: flag.enabled, percentage, ramp: rampOf(flag, now) };
}

/**
 * Sets the percentage from now on. That ends a ramp, so that somebody on call can always turn a flag down.
 * A request that names one step of the ramp sets only that step's.
 */
export function setRollout(
  flag: Flag,
  request: z.output<typeof rolloutRequestSchema>,
  setting: RolloutSetting,
): Revised {
  const { percentage, hash, enable } = request;
  const parts = takeApart(flag, request, setting);
  const { before, rollout, after, old, step } = parts;
  const enabled = flag.enabled || (enable && percentage > 0);
  if (old?.ramp && step) {
    const ramp = { ...old.ramp, steps: old.ramp.steps.map((each) => (each === step ? { ...each, percentage } : each)) };
    return { flag: { ...flag, enabled, strategies: [...before, { ...old, ramp }, ...after] }, warnings: [] };
  }
  const isPlainAlready = percentage === 100 && !hash && old?.name === 'default';
  const revised = isPlainAlready ? old : withPercentage(withoutRamp(rollout), percentage);
  return {
    flag: { ...flag, enabled, strategies: [...before, revised, ...after] },
    warnings: otherRuleWarnings(flag, parts, enabled, percentage),
  };
}

/** A flag's other strategies neither limit its rollout nor are limited by it. `highest` is the most that it will give. */
export function otherRuleWarnings(
  { name, enabled: wasOn }: Flag,
  parts: Parts,
  isOn: boolean,
  highest: number,
): Finding[] {
  const others = [...parts.before, ...parts.after].filter(({ disabled }) => !disabled);
  if (others.length === 0) return [];
  const warnings: Finding[] = [];
  const othersApply = (message: string): Finding => flagFinding('other_rules_apply', name, message, 'strategies');
  if (!parts.old && highest > 0) {
    const fix = others.some(takesPercentage) ? ' To roll out within a rule, choose it with "strategy".' : '';
    const message = `This adds a rollout of all users to ${quote(name)}. Its targeting rules do not limit it.${fix}`;
    warnings.push(flagFinding('rollout_of_all', name, message, 'strategies'));
  }
  const outgrows = (other: Strategy): boolean =>
    other.segments.length === 0 &&
    other.constraints.every(({ contextName }) => contextName === 'currentTime') &&
    (shareAt(other, Number.POSITIVE_INFINITY) ?? 0) > highest;
  if (isOn && !wasOn) {
    warnings.push(othersApply(`Flag ${quote(name)} was off. It is on now, so its other strategies apply too.`));
  } else if (isOn && (highest === 0 || others.some(outgrows))) {
    const cause = `The rollout of ${quote(name)} stops at ${highest}%, but its other strategies give it to more users`;
    warnings.push(othersApply(`${cause}, now or later. To take it from everybody, switch it off.`));
  }
  return warnings;
}

export function takeApart(flag: Flag, { hash, strategy: index }: Choice, setting: RolloutSetting): Parts {
  const { strategies } = flag;
  const old = chooseRollout(flag, index);
  const place = old ? strategies.indexOf(old) : strategies.length;
  const percentage = (old && shareAt(old, setting.now)) ?? 0;
  if (old && hash && !usesHash(old, hash) && flag.enabled && percentage > 0 && percentage < 100) {
    const message = `hash: ${percentage}% of users have the flag by ${old.name}, and another hash would move them.`;
    const fix = 'Leave "hash" out, or set the rollout to 0 first.';
    throw new Refusal(409, 'hash_in_use', `${message} ${fix}`, about(flag, 'hash'));
  }
  const given = old ?? newStrategy('default');
  const keepsHash = given.name !== 'default' && (!hash || usesHash(given, hash));
  const rollout = keepsHash ? given : withHash(given, flag, hash ?? setting.hash);
  const before = strategies.slice(0, place);
  const step = index === undefined ? undefined : old?.ramp?.steps[index - before.flatMap(expandStrategy).length - 1];
  return { before, rollout, after: strategies.slice(place + 1), old, step, percentage };
}

export function about({ name }: Flag, path?: string): RefusalOptions {
  return { subject: { kind: 'flag', name }, path };
}

/** Callers count strategies as answers show them, with one for each step of a ramp. */
function chooseRollout(flag: Flag, index: number | undefined): Strategy | undefined {
  const owners = flag.strategies.flatMap((strategy) => expandStrategy(strategy).map(() => strategy));
  const candidates = rolloutCandidates(flag);
  const [first] = candidates;
  if (index !== undefined) {
    const strategy = owners[index];
    if (first?.ramp && !strategy?.ramp) {
      const message = `strategy: the flag's ramp is on strategy ${owners.indexOf(first)}. End that ramp first.`;
      throw new Refusal(409, 'ramp_in_the_way', message, about(flag, 'strategy'));
    }
    if (strategy && takesPercentage(strategy)) return strategy;
    const message = `strategy: the flag has no enabled strategy ${index} that can take a percentage. They count from 0.`;
    throw new Refusal(400, 'not_a_rollout', message, about(flag, 'strategy'));
  }
  if (candidates.length <= 1) return first;
  const places = candidates.slice(0, 20).map((strategy) => owners.indexOf(strategy));
  const message = `Flag ${quote(flag.name)} has several rollouts. Choose one with "strategy": ${places.join(' or ')}.`;
  throw new Refusal(409, 'several_rollouts', message, about(flag, 'strategy'));
}

export function usesHash({ name }: Strategy, hash: RolloutHash): boolean {
  return hash === 'canary' ? name === 'canary' : /^(flexibleRollout|gradualRollout)/.test(name);
}

/** The strategy as a rollout by this hash, which has yet to be given its percentage. */
export function withHash(strategy: Strategy, flag: Flag, hash: RolloutHash): Strategy {
  const { percentage: _percentage, rollout: _rollout, salt: _salt, ...parameters } = strategy.parameters;
  if (hash === 'canary') return { ...strategy, name: 'canary', parameters };
  // A strategy's variants are dealt by its groupId, which is the word "undefined" if it has none.
  const groupId = flag.enabled && strategy.variants.length > 0 ? 'undefined' : flag.name;
  const defaults = { rollout: '0', stickiness: 'default', groupId };
  return { ...strategy, name: 'flexibleRollout', parameters: { ...defaults, ...parameters } };
}
