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

const flagReachSchema = z.object({
  /** False too for a flag that is archived or does not exist. */
  enabled: z.boolean(),
  /** The percentage of all users who are known to have the flag. */
  share: z.number(),
  /** Rules may give it to other users too. */
  targeted: z.boolean(),
});

const reachChangeSchema = z.object({
  name: z.string(),
  before: flagReachSchema,
  after: flagReachSchema,
  /** The flag is switched on, or its share grows, or it gains targeting. */
  widens: z.boolean(),
});

const reachListSchema = z.object({
  /** Who has each affected flag now, also through a segment, script or parent. Those that widen come first. */
  reach: z.array(reachChangeSchema),
  /** How many more flags there was no room for. */
  omittedReach: z.int(),
});

/** What an edit did, or in a dry run would do. */
export const planSchema = changeListSchema.extend({
  ...reachListSchema.shape,
  /** The set's revision now. After a dry run, send it as `If-Match` to commit exactly this plan. */
  revision: z.int(),
  /** False after a dry run, and when there was nothing to change. */
  committed: z.boolean(),
  warnings: z.array(z.string()),
});

export type Difference = z.output<typeof differenceSchema>;
export type EntityName = z.output<typeof entityNameSchema>;
export type EntityChange = z.output<typeof entityChangeSchema>;
export type ChangeList = z.output<typeof changeListSchema>;
export type FlagReach = z.output<typeof flagReachSchema>;
export type ReachChange = z.output<typeof reachChangeSchema>;
export type ReachList = z.output<typeof reachListSchema>;
export type Plan = z.output<typeof planSchema>;
