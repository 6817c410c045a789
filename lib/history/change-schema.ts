import * as z from 'zod';

/** Any JSON. It is left open because OpenAPI generators cannot read a recursive schema. */
const valueSchema = z.unknown();

const differenceSchema = z.discriminatedUnion('type', [
  /** One side is missing if the field was added or removed. */
  z.object({
    type: z.literal('value'),
    field: z.string(),
    before: valueSchema.optional(),
    after: valueSchema.optional(),
    /** A side was too long to show whole, and has "…" where something is missing. */
    cut: z.literal(true).optional(),
  }),
  /** The values of a list, or the lines of a script, that came and went. The counts include those not shown. */
  z.object({
    type: z.literal('list'),
    field: z.string(),
    added: z.array(valueSchema),
    removed: z.array(valueSchema),
    addedCount: z.int(),
    removedCount: z.int(),
  }),
  z.object({ type: z.literal('order'), field: z.string() }),
]);

export const entityNameSchema = z.object({
  kind: z.enum(['flag', 'segment', 'script', 'tagType', 'tag']),
  name: z.string(),
});

const entityChangeSchema = entityNameSchema.extend({
  action: z.enum(['create', 'update', 'archive', 'revive', 'remove']),
  differences: z.array(differenceSchema),
  /** How many more differences there was no room for. */
  omittedDifferences: z.int(),
});

export const changeListSchema = z.object({
  changes: z.array(entityChangeSchema),
  /** How many more changes there was no room for. */
  omittedChanges: z.int(),
});

export type Difference = z.output<typeof differenceSchema>;
export type EntityName = z.output<typeof entityNameSchema>;
export type EntityChange = z.output<typeof entityChangeSchema>;
export type ChangeList = z.output<typeof changeListSchema>;
