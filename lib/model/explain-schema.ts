import * as z from 'zod';
import { payloadSchema } from './schemas.ts';

/** `unknown`: it differs from user to user, and no user was given. `problem`: it cannot be evaluated. */
const outcomeSchema = z.enum(['pass', 'fail', 'unknown', 'skipped', 'problem']);

const checkSchema = z.object({
  kind: z.enum(['constraint', 'segment', 'rule']),
  outcome: outcomeSchema,
  message: z.string(),
  /** The segment that a constraint belongs to, or that the check sums up. */
  segment: z.int().optional(),
  /** The value that was looked at, if there was one. */
  seen: z.string().optional(),
  bucket: z.number().optional(),
  /** The rollout's percentage. */
  threshold: z.number().optional(),
  logs: z.array(z.string()).optional(),
});

const stepSchema = z.object({
  kind: z.enum(['override', 'enabled', 'dependency', 'strategy', 'variant']),
  outcome: outcomeSchema,
  message: z.string(),
  /** Of the parent, the strategy or the variant. */
  name: z.string().optional(),
  /** A strategy's place in the flag's list, from 0. */
  index: z.int().optional(),
  seen: z.string().optional(),
  bucket: z.number().optional(),
  checks: z.array(checkSchema),
});

export const explanationSchema = z.object({
  name: z.string(),
  on: z.boolean(),
  reason: z.enum(['static', 'targeting', 'split', 'override', 'disabled', 'dependency', 'no_match', 'problem']),
  variant: z.object({ name: z.string(), payload: payloadSchema.optional() }).optional(),
  version: z.int().optional(),
  problem: z.string().optional(),
  summary: z.string(),
  steps: z.array(stepSchema),
});

export type Check = z.output<typeof checkSchema>;
export type Step = z.output<typeof stepSchema>;
export type Explanation = z.output<typeof explanationSchema>;
