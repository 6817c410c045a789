import * as z from 'zod';
import { mapOf } from '../../parse.ts';
import { noCounts, type Report } from '../../store/usage.ts';

// An SDK that gets a 400 never reports again. So whatever cannot be read counts as nothing, and the rest still counts.

const countSchema = z
  .preprocess((count) => (typeof count === 'string' ? Number(count) : count), z.int().min(0))
  .catch(0);

const countsSchema = z
  .object({ yes: countSchema, no: countSchema, variants: mapOf(z.string(), countSchema).catch(() => new Map()) })
  .catch(noCounts);

const bucketSchema = z.object({
  stop: z.union([z.string(), z.number()]).optional().catch(undefined),
  toggles: mapOf(z.string(), countsSchema),
});

export const reportSchema = z
  .object({ bucket: bucketSchema.optional() })
  .catch({})
  .transform(({ bucket }): Report => {
    const at = bucket?.stop === undefined ? Number.NaN : new Date(bucket.stop).getTime();
    return { at: Number.isNaN(at) ? undefined : at, flags: bucket?.toggles ?? new Map() };
  });

export const registrationSchema = z
  .object({ appName: z.string().optional(), instanceId: z.string().optional() })
  .catch({});
