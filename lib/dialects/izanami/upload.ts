import * as z from 'zod';
import { impactSchema, type ShownImpact } from '../../editing/plan-schema.ts';
import { flagFinding } from '../../finding.ts';
import { strictQuery } from '../../http/upload.ts';
import type { SetDraft } from '../../model/content.ts';
import { someNames } from '../../model/references.ts';
import { quote } from '../../refusal.ts';
import { atLine } from '../../transfer/files/line-numbers.ts';
import type { Warn } from '../../transfer/merge-file.ts';
import { errorListSchema } from './errors.ts';
import { type NamedFeature, namedFeatureSchema } from './feature-schema.ts';
import { type Entry, readNdjson } from './ndjson.ts';
import { hourOf, newFlag, withFeature } from './to-flag.ts';

export const uploadQuerySchema = z.object({
  strategy: z
    .preprocess(
      (name) => String(name).charAt(0).toUpperCase() + String(name).slice(1).toLowerCase(),
      z.enum(['Keep', 'Replace']),
    )
    .default('Keep'),
  strict: strictQuery,
});

/** What becomes of an id that exists. */
export type UploadStrategy = z.output<typeof uploadQuerySchema>['strategy'];

export const uploadReportSchema = impactSchema
  .partial({ warnings: true })
  .extend({ success: z.int(), errors: errorListSchema });

/** Reads a file of features, or refuses it with the line and the cause. It needs no set and no server. */
export function readFeatures(text: string): Entry<NamedFeature>[] {
  const entries = readNdjson(text, namedFeatureSchema, 'flag');
  for (const { line, value } of entries) {
    // A file means the same whatever the set holds, so the two names of an hour must agree.
    if (value.activationStrategy !== 'HOUR_RANGE') continue;
    atLine(line, () => [hourOf(value.parameters, 'start'), hourOf(value.parameters, 'end')]);
  }
  return entries;
}

/** Gives the number of features that were taken. `Replace` brings an archived flag back. */
export function uploadFeatures(
  draft: SetDraft,
  entries: readonly Entry<NamedFeature>[],
  strategy: UploadStrategy,
  timeZone: string,
  warn: Warn,
): number {
  const taken: NamedFeature[] = [];
  for (const { line, value: feature } of entries) {
    const old = draft.flags.get(feature.id);
    if (old && strategy === 'Keep') {
      const message = `Flag ${quote(old.name)} is archived and was skipped; Replace revives it.`;
      if (old.archived) warn(flagFinding('archived_skipped', old.name, message));
      continue;
    }
    const flag = atLine(line, () => (old ? withFeature(old, feature, timeZone) : newFlag(feature, timeZone)));
    draft.flags.set(flag.name, { ...flag, archived: false });
    taken.push(feature);
  }
  const zoned = taken.filter(dependsOnZone).map(({ id }) => id);
  if (zoned[0] !== undefined) {
    const fact = `The dates and hours of ${someNames(zoned)} were read in ${timeZone}, the set's time zone`;
    const message = `${fact}. If Izanami's server ran in another, give the set that zone and replace these flags.`;
    warn(flagFinding('zone_used', zoned[0], message, 'strategies'));
  }
  return taken.length;
}

function dependsOnZone(feature: NamedFeature): boolean {
  if (feature.activationStrategy === 'RELEASE_DATE') return !feature.parameters.releaseDate.hasOffset;
  if (feature.activationStrategy !== 'DATE_RANGE') return feature.activationStrategy === 'HOUR_RANGE';
  return !feature.parameters.from.hasOffset || !feature.parameters.to.hasOffset;
}

export function toUploadReport(
  success: number,
  { warnings, ...impact }: ShownImpact,
): z.output<typeof uploadReportSchema> {
  return { success, errors: { errors: [], fieldErrors: {} }, ...impact, ...(warnings.length > 0 && { warnings }) };
}
