import * as z from 'zod';
import { UnleashGroup } from '../../engine/index.ts';
import { isExpired, type SetContent, tagKey } from '../../model/content.ts';
import { LIMITS } from '../../model/limits.ts';
import { expandRamps } from '../../model/ramp-forms.ts';
import { type Flag, flagSchema, tagSchema } from '../../model/schemas.ts';
import { escapedBytes } from '../../model/served-size.ts';
import { portableReason } from '../../portability/portability.ts';

/** Unleash's documented answer gives each tag a number. No route takes one, so a hash serves. */
const TAG_IDS = new UnleashGroup('tag', 0);

/** Room for the fields of an answer around its list. */
const LIST_FRAME = 64;

/** A flag as it is stored, with marks that a write may send back and cannot change. */
export const adminFlagSchema = flagSchema
  .extend({
    tags: z.array(tagSchema.extend({ id: z.int().optional().describe('Made from the type and the value') })),
    portable: z.boolean().describe("Unleash's server SDKs all give the same verdict and variant as Guidon"),
    portableReason: z.string().optional().describe('Why it is not portable'),
    expired: z.boolean().describe('It is past its expiresAt'),
    lastSeenAt: z.string().nullish().describe('Null if no SDK has reported it; absent if usage could not be read'),
  })
  .meta({ title: 'AdminFlag' });

export type AdminFlag = z.output<typeof adminFlagSchema>;

/** When each flag was last reported, or nothing if that is not known. */
export type LastSeen = ReadonlyMap<string, string> | undefined;

export function adminFlag(flag: Flag, content: SetContent, now: number, lastSeen: LastSeen): AdminFlag {
  const reason = portableReason(flag, content);
  return {
    ...expandRamps(flag),
    tags: flag.tags.map((tag) => ({ id: TAG_IDS.bucket(tagKey(tag), 2 ** 31 - 1), ...tag })),
    portable: reason === undefined,
    ...(reason !== undefined && { portableReason: reason }),
    expired: isExpired(flag, now),
    lastSeenAt: lastSeen && (lastSeen.get(flag.name) ?? null),
  };
}

/** The largest sets have no room for every reason. Each flag's own route still gives its. */
export function withReasonsIfTheyFit(flags: AdminFlag[]): AdminFlag[] {
  if (flags.every(({ portable }) => portable) || escapedBytes(flags) < LIMITS.replyBytes - LIST_FRAME) return flags;
  return flags.map(({ portableReason: _reason, ...flag }) => flag);
}
