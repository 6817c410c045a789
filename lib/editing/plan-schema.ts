import * as z from 'zod';
import { changeListSchema } from '../history/change-schema.ts';
import { subjectSchema } from '../model/subject-schema.ts';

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
  /** The flag is switched on, or its share grows or it gains targeting, now or at a scheduled time. */
  widens: z.boolean(),
  /** The scheduled time at which the edit makes the most difference, if that is not the difference that it makes now. */
  later: z.object({ at: z.string(), before: flagReachSchema, after: flagReachSchema }).optional(),
  /** Some users lose the flag while others gain it, or users swap variants. */
  moves: z.literal(true).optional(),
  /** Who gets the flag although its rules give it to nobody: aliases that pin it on, and requests that may ask for it. */
  stillServed: z.object({ aliases: z.array(z.string()), byHeader: z.boolean() }).optional(),
});

export const reachListSchema = z.object({
  /** Every flag whose verdict or variant may change for somebody. Those that widen come first. */
  reach: z.array(reachChangeSchema),
  /** How many more flags there was no room for. */
  omittedReach: z.int(),
});

const findingSchema = z.object({ code: z.string(), subject: subjectSchema, path: z.string(), message: z.string() });

export const impactSchema = reachListSchema.extend({
  warnings: z.array(z.string()),
  /** The warnings again, for programs. */
  findings: z.array(findingSchema),
});

/** What an edit did, or in a dry run would do. */
export const planSchema = changeListSchema.extend({
  ...impactSchema.shape,
  /** The set's revision now. After a dry run, send it as `If-Match` to commit exactly this plan. */
  revision: z.int(),
  /** False after a dry run, and when there was nothing to change. */
  committed: z.boolean(),
});

export type FlagReach = z.output<typeof flagReachSchema>;
export type ReachChange = z.output<typeof reachChangeSchema>;
export type ReachList = z.output<typeof reachListSchema>;
export type ShownFinding = z.output<typeof findingSchema>;
export type ShownImpact = z.output<typeof impactSchema>;
export type Plan = z.output<typeof planSchema>;
