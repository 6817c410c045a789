import * as z from 'zod';
import { constraintSchema, dependencySchema, jsonObjectSchema, variantSchema } from '../../model/schemas.ts';

const clientStrategySchema = z.object({
  name: z.string(),
  parameters: jsonObjectSchema,
  constraints: z.array(constraintSchema).optional(),
  segments: z.array(z.int()).optional(),
  variants: z.array(variantSchema).optional(),
});

/** Version 1 repeats the first strategy in these, for SDKs that know only one. */
export const legacyShape = { strategy: z.string().optional(), parameters: jsonObjectSchema.optional() };

export const clientFlagSchema = z.object({
  name: z.string(),
  description: z.string(),
  type: z.string(),
  project: z.string(),
  enabled: z.boolean(),
  stale: z.boolean(),
  impressionData: z.boolean(),
  strategies: z.array(clientStrategySchema).min(1),
  variants: z.array(variantSchema),
  dependencies: z.array(dependencySchema).optional(),
  ...legacyShape,
});

export const clientSegmentSchema = z.object({ id: z.int(), name: z.string(), constraints: z.array(constraintSchema) });
