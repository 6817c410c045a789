import * as z from 'zod';
import { mapOf } from '../../model/parse.ts';
import { isJsonObject } from '../../model/schemas.ts';
import type { Report } from '../../usage/counts.ts';

// An SDK that gets a 400 never reports again. So whatever cannot be read counts as nothing, and the rest still counts.

// Counts are mended before they are checked: catching a failed check for each would cost a large report seconds.

const countSchema = z.preprocess((given) => {
  const count = typeof given === 'string' ? Number(given) : given;
  return typeof count === 'number' && Number.isSafeInteger(count) && count > 0 ? count : 0;
}, z.int().min(0));

const orEmpty = (given: unknown): object => (isJsonObject(given) ? given : {});

const countsSchema = z.preprocess(
  orEmpty,
  z.object({
    yes: countSchema.default(0),
    no: countSchema.default(0),
    variants: z.preprocess(orEmpty, mapOf(z.string(), countSchema)).default(() => new Map()),
  }),
);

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
