import * as z from 'zod';
import { compareNames, type SetContent, sortedFlags } from './content.ts';
import { flagSchema, globalScriptSchema, segmentSchema, tagSchema, tagTypeSchema } from './schemas.ts';

/** A whole set as one file: what export writes, and what import and apply read. */
export const setDocumentSchema = z.strictObject({
  /** The version of this format, and the mark by which it is recognised. */
  guidon: z.literal(1),
  features: z.array(flagSchema).default(() => []),
  segments: z.array(segmentSchema).default(() => []),
  tagTypes: z.array(tagTypeSchema).default(() => []),
  tags: z.array(tagSchema).default(() => []),
  scripts: z.array(globalScriptSchema).default(() => []),
});

export type SetDocument = z.output<typeof setDocumentSchema>;

/** Entities are sorted, and parsing puts their fields in order, so equal sets give equal files. */
export function toDocument(content: SetContent): SetDocument {
  return setDocumentSchema.parse({
    guidon: 1,
    features: sortedFlags(content),
    segments: [...content.segments.values()].sort((a, b) => a.id - b.id),
    tagTypes: byKey(content.tagTypes),
    tags: byKey(content.tags),
    scripts: byKey(content.scripts),
  });
}

function byKey<T>(entities: ReadonlyMap<string, T>): T[] {
  return [...entities].sort(([a], [b]) => compareNames(a, b)).map(([, entity]) => entity);
}
