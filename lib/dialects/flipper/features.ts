import * as z from 'zod';
import { archived, liveFlags, type SetContent, type SetDraft } from '../../model/content.ts';
import { textOf } from '../../model/parameters.ts';
import { byFlagName, nullAsAbsent } from '../../model/parse.ts';
import { hasConditions, settled, shareAt, withoutRamp, withPercentage, writtenPercentage } from '../../model/ramp.ts';
import { type Flag, flagSchema, newStrategy, type Strategy } from '../../model/schemas.ts';
import { type RolloutSetting, withHash } from '../../rollouts/rollout.ts';

const FRACTION = 'must be a fraction from 0 to 1: write 10% as 0.1';

export const featureSchema = z.strictObject({
  description: z.string().optional(),
  pctUsers: z.number(FRACTION).min(0, FRACTION).max(1, FRACTION).optional(),
});

export const featuresSchema = byFlagName(nullAsAbsent(featureSchema));

type Feature = z.output<typeof featureSchema>;

export function featuresOf(content: SetContent, now: number): Record<string, Feature> {
  return Object.fromEntries(
    liveFlags(content).map((flag) => [flag.name, { description: flag.description, pctUsers: fractionOf(flag, now) }]),
  );
}

/** Flags that the list leaves out are archived, not removed: they may hold rules that this dialect cannot show. */
export function replaceFeatures(
  draft: SetDraft,
  features: ReadonlyMap<string, Feature>,
  setting: RolloutSetting,
): void {
  for (const flag of liveFlags(draft)) {
    if (!features.has(flag.name)) draft.flags.set(flag.name, archived(flag));
  }
  for (const [name, feature] of features) {
    draft.flags.set(name, withFeature(draft.flags.get(name) ?? flagSchema.parse({ name }), feature, setting));
  }
}

function withFeature(
  given: Flag,
  { description = given.description, pctUsers }: Feature,
  setting: RolloutSetting,
): Flag {
  // An archived flag comes back off, even if it was stored as enabled.
  const flag = { ...given, description, archived: false, enabled: given.enabled && !given.archived };
  if (pctUsers === undefined || pctUsers === fractionOf(flag, setting.now)) return flag;

  // Rounded, because 0.29 * 100 is a little under 29, and 0.285 * 100 a little under 28.5.
  const percentage = Math.round(Number((pctUsers * 100).toFixed(6)));
  const old = shareStrategy(flag) ?? newStrategy('default');
  const rollout = old.name === 'default' ? withHash(old, flag, setting.hash) : withoutRamp(old);
  return { ...flag, enabled: true, strategies: [withPercentage(rollout, percentage)] };
}

/** The fraction of users who have the flag, if nothing but that fraction decides. */
function fractionOf(flag: Flag, now: number): number | undefined {
  const given = shareStrategy(flag);
  const strategy = given && settled(given, now);
  if (!strategy || strategy.ramp || flag.dependencies.length > 0) return undefined;
  if (strategy.name !== 'default' && writtenPercentage(strategy) === undefined) return undefined;
  return flag.enabled ? (shareAt(strategy, now) ?? 0) / 100 : 0;
}

/** The flag's only strategy, if that is a share of all users by their ids, in whichever hash. */
function shareStrategy({ strategies: [strategy, ...others] }: Flag): Strategy | undefined {
  if (!strategy || others.length > 0 || strategy.disabled || hasConditions(strategy)) return undefined;
  const isByUser =
    strategy.name === 'flexibleRollout'
      ? ['', 'default', 'userId'].includes(textOf(strategy.parameters, 'stickiness'))
      : ['default', 'canary', 'gradualRolloutUserId', 'izanamiPercentage'].includes(strategy.name);
  return isByUser ? strategy : undefined;
}
