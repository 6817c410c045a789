import * as z from 'zod';
import type { EditedKind, SetContent, SetEntities } from '../../model/content.ts';
import type { Change } from '../../store/changes.ts';
import type { Imported } from './import.ts';
import { importFormatSchema } from './import-format.ts';

/** Keeps the answer within its limit, however many faults a file has. */
const WARNINGS_SHOWN = 1000;
const WARNING_LENGTH = 800;

const countSchema = z.object({
  created: z.int(),
  updated: z.int(),
  unchanged: z.int().describe('In the file, and left as the set had them'),
  removed: z.int(),
});

export const importReportSchema = z.object({
  format: importFormatSchema,
  dryRun: z.boolean(),
  revision: z.int(),
  counts: z.object({
    features: countSchema,
    segments: countSchema,
    tagTypes: countSchema,
    tags: countSchema,
    scripts: countSchema,
  }),
  warnings: z.array(z.string()),
});

export type ImportReport = z.output<typeof importReportSchema>;

export function countsOf(
  before: SetContent,
  inFile: Imported['keys'],
  changes: Change<SetEntities>[],
): ImportReport['counts'] {
  const count = (kind: EditedKind): z.output<typeof countSchema> => {
    const counts = { created: 0, updated: 0, unchanged: inFile[kind].size, removed: 0 };
    for (const { key, value } of changes.filter((change) => change.kind === kind)) {
      counts[!value ? 'removed' : before[kind].has(key) ? 'updated' : 'created'] += 1;
      if (inFile[kind].has(key)) counts.unchanged -= 1;
    }
    return counts;
  };
  return {
    features: count('flags'),
    segments: count('segments'),
    tagTypes: count('tagTypes'),
    tags: count('tags'),
    scripts: count('scripts'),
  };
}

/** `withLine` may search the whole file, so it runs only for the warnings that are shown. */
export function shownWarnings(warnings: string[], withLine: (warning: string) => string): string[] {
  const shown = warnings
    .slice(0, WARNINGS_SHOWN)
    .map((warning) => withLine(warning).slice(0, WARNING_LENGTH).toWellFormed());
  const more = warnings.length - shown.length;
  return more > 0 ? [...shown, `And ${more} more warnings.`] : shown;
}
