import * as z from 'zod';
import { archived, liveFlags, type SetContent, type SetDraft } from '../../model/content.ts';
import { mapOf, nullAsAbsent } from '../../model/parse.ts';
import { type Flag, flagSchema, nameSchema, newStrategy, plainStrategy, type Strategy } from '../../model/schemas.ts';

const FRACTION = 'must be a fraction from 0 to 1: write 10% as 0.1';

export const featureSchema = z.strictObject({
  description: z.string().optional(),
  pctUsers: z.number(FRACTION).min(0, FRACTION).max(1, FRACTION).optional(),
});

export const featuresSchema = mapOf(nameSchema, nullAsAbsent(featureSchema));

type Feature = z.output<typeof featureSchema>;

export function featuresOf(content: SetContent): Record<string, Feature> {
  return Object.fromEntries(
    liveFlags(content).map((flag) => [flag.name, { description: flag.description, pctUsers: shareOf(flag) }]),
  );
}

/** Flags that the list leaves out are archived, not removed: they may hold rules that this dialect cannot show. */
export function replaceFeatures(draft: SetDraft, features: ReadonlyMap<string, Feature>): void {
  for (const flag of liveFlags(draft)) {
    if (!features.has(flag.name)) draft.flags.set(flag.name, archived(flag));
  }
  for (const [name, feature] of features) {
    draft.flags.set(name, withFeature(draft.flags.get(name) ?? flagSchema.parse({ name }), feature));
  }
}

function withFeature(flag: Flag, { description = flag.description, pctUsers }: Feature): Flag {
  const described = { ...flag, description, archived: false };
  if (pctUsers === undefined || pctUsers === shareOf(flag)) return described;

  // Rounded, because 0.29 * 100 is a little under 29, and 0.285 * 100 a little under 28.5.
  const percentage = Math.round(Number((pctUsers * 100).toFixed(6)));
  const plain = shareStrategy(flag);
  const canary =
    plain?.name === 'canary' ? plain : { ...(plain ?? newStrategy('canary')), name: 'canary', parameters: {} };
  return { ...described, enabled: true, strategies: [{ ...canary, parameters: { ...canary.parameters, percentage } }] };
}

/** The fraction of users who have the flag, if nothing but that fraction decides. */
function shareOf(flag: Flag): number | undefined {
  const strategy = shareStrategy(flag);
  if (!strategy || flag.dependencies.length > 0) return undefined;
  const percentage = strategy.name === 'default' ? 100 : Number(strategy.parameters.percentage);
  if (!(percentage >= 0 && percentage <= 100)) return undefined;
  return flag.enabled ? percentage / 100 : 0;
}

/** The plain strategy, if `pctUsers` can stand for it. */
function shareStrategy(flag: Flag): Strategy | undefined {
  const strategy = plainStrategy(flag);
  return strategy?.name === 'canary' || strategy?.name === 'default' ? strategy : undefined;
}
