import * as z from 'zod';
import type { GlobalScript, Tag, TagType } from '../../model/schemas.ts';
import type { FlagFields, SegmentFields } from './wire.ts';

export const importFormatSchema = z.enum(['guidon', 'unleash-export', 'unleash-features']);

/** What a file holds. A kind is absent if the file cannot speak of it. */
export interface ImportFile {
  format: z.output<typeof importFormatSchema>;
  features: FlagFields[];
  segments?: SegmentFields[];
  tagTypes?: TagType[];
  tags?: Tag[];
  scripts?: GlobalScript[];
  /** What was in the file and is not here. */
  warnings: string[];
}
