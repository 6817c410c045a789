import * as z from 'zod';
import type { SetContent } from '../../model/content.ts';
import { isJsonObject, type Json, jsonObjectSchema } from '../../model/schemas.ts';
import type { Counts, Report } from '../../usage/counts.ts';

// An SDK that gets a 400 never reports again. So whatever cannot be read counts as nothing, and the rest still counts.

const bucketSchema = z.object({
  stop: z.union([z.string(), z.number()]).optional().catch(undefined),
  toggles: jsonObjectSchema.describe('Counts by flag, such as {"checkout": {"yes": 3, "no": 1, "variants": {"a": 3}}}'),
});

export const reportSchema = z.object({ bucket: bucketSchema.optional() }).catch({});

export const registrationSchema = z
  .object({ appName: z.string().optional(), instanceId: z.string().optional() })
  .catch({});

type SentReport = z.output<typeof reportSchema>;

export function namesUnknownFlag({ bucket }: SentReport, content: SetContent): boolean {
  return Object.keys(bucket?.toggles ?? {}).some((name) => !content.flags.has(name));
}

/** Reads only the counts of the set's own flags: a body has room for 400,000 names. */
export function readReport({ bucket }: SentReport, content: SetContent): Report {
  const at = bucket?.stop === undefined ? Number.NaN : new Date(bucket.stop).getTime();
  const flags = new Map<string, Counts>();
  for (const name in bucket?.toggles) {
    if (content.flags.has(name)) flags.set(name, readCounts(bucket.toggles[name]));
  }
  return { at: Number.isNaN(at) ? undefined : at, flags };
}

function readCounts(given: Json | undefined): Counts {
  const { yes, no, variants } = isJsonObject(given) ? given : {};
  const counts: Counts = { yes: readCount(yes), no: readCount(no), variants: new Map() };
  if (isJsonObject(variants)) for (const name in variants) counts.variants.set(name, readCount(variants[name]));
  return counts;
}

function readCount(given: Json | undefined): number {
  const count = typeof given === 'string' ? Number(given) : given;
  return typeof count === 'number' && Number.isSafeInteger(count) && count > 0 ? count : 0;
}
