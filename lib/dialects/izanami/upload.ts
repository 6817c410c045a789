import * as z from 'zod';
import type { SetDraft } from '../../model/content.ts';
import { quote, Refusal } from '../../refusal.ts';
import { errorListSchema } from './errors.ts';
import { type NamedFeature, namedFeatureSchema } from './feature-schema.ts';
import { atLine, type Entry, readNdjson, withLine } from './ndjson.ts';
import { hourOf, newFlag, withFeature } from './to-flag.ts';

const WARNINGS_SHOWN = 100;

export const uploadQuerySchema = z.object({
  strategy: z
    .preprocess(
      (name) => String(name).charAt(0).toUpperCase() + String(name).slice(1).toLowerCase(),
      z.enum(['Keep', 'Replace']),
    )
    .default('Keep'),
});

/** What becomes of an id that exists. */
export type UploadStrategy = z.output<typeof uploadQuerySchema>['strategy'];

export const uploadReportSchema = z.object({
  success: z.int(),
  errors: errorListSchema,
  warnings: z.array(z.string()).optional(),
});

export interface Uploaded {
  count: number;
  warnings: string[];
}

/** Reads a file of features, or refuses it with the line and the cause. It needs no set and no server. */
export function readFeatures(text: string): Entry<NamedFeature>[] {
  const entries = readNdjson(text, namedFeatureSchema, 'feature');
  for (const { line, value } of entries) {
    // A file means the same whatever the set holds, so the two names of an hour must agree.
    if (value.activationStrategy !== 'HOUR_RANGE') continue;
    atLine(line, () => [hourOf(value.parameters, 'start'), hourOf(value.parameters, 'end')]);
  }
  return entries;
}

/** `Replace` brings an archived flag back. */
export function uploadFeatures(
  draft: SetDraft,
  entries: readonly Entry<NamedFeature>[],
  strategy: UploadStrategy,
  timeZone: string,
): Uploaded {
  const uploaded: Uploaded = { count: 0, warnings: [] };
  for (const { line, value: feature } of entries) {
    const old = draft.flags.get(feature.id);
    if (old && strategy === 'Keep') {
      if (old.archived)
        uploaded.warnings.push(`Flag ${quote(old.name)} is archived and was skipped; Replace revives it.`);
      continue;
    }
    const flag = atLine(line, () => (old ? withFeature(old, feature, timeZone) : newFlag(feature, timeZone)));
    draft.flags.set(flag.name, { ...flag, archived: false });
    uploaded.count++;
  }
  return uploaded;
}

/** The checks that every edit goes through know no lines, but each starts by quoting the flag or script at fault. */
export function withLineOfId(error: unknown, entries: readonly Entry<{ id: string }>[]): unknown {
  if (!(error instanceof Refusal)) return error;
  const [, quoted] = /^(?:The |Invalid |Global )?(?:flag|script) ("(?:[^"\\]|\\.)*")/i.exec(error.message) ?? [];
  const entry = quoted && entries.find(({ value }) => quote(value.id) === quoted);
  return entry ? withLine(entry.line, error) : error;
}

export function toUploadReport(success: number, warnings: readonly string[]): z.output<typeof uploadReportSchema> {
  const report = { success, errors: { errors: [], fieldErrors: {} } };
  if (warnings.length === 0) return report;
  const more = warnings.length > WARNINGS_SHOWN ? [`And ${warnings.length - WARNINGS_SHOWN} more.`] : [];
  return { ...report, warnings: [...warnings.slice(0, WARNINGS_SHOWN), ...more] };
}
