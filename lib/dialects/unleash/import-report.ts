import * as z from 'zod';
import { impactSchema } from '../../editing/plan-schema.ts';
import type { EditedKind, SetContent, SetEntities } from '../../model/content.ts';
import type { Change } from '../../store/changes.ts';
import type { Merged } from '../../transfer/merge.ts';

const countSchema = z.object({
  created: z.int(),
  updated: z.int(),
  unchanged: z.int().describe('In the file, and left as the set had them'),
  removed: z.int(),
});

export const importReportSchema = z.object({
  format: z.enum(['guidon', 'unleash-export', 'unleash-features']),
  dryRun: z.boolean(),
  revision: z.int(),
  counts: z.object({
    features: countSchema,
    segments: countSchema,
    tagTypes: countSchema,
    tags: countSchema,
    scripts: countSchema,
  }),
  ...impactSchema.shape,
});

export type ImportReport = z.output<typeof importReportSchema>;

export function countChanges(
  before: SetContent,
  inFile: Merged['keys'],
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
