import * as z from 'zod';
import { isExpired, type SetContent } from '../../flags/content.ts';
import { type Flag, flagSchema } from '../../flags/model.ts';
import { isPortable } from './portability.ts';

/** A flag as it is stored, with marks that a write may send back and cannot change. */
export const adminFlagSchema = flagSchema
  .extend({
    portable: z.boolean().describe('A stock Unleash SDK can run all of its rules'),
    expired: z.boolean().describe('It is past its expiresAt'),
    lastSeenAt: z.string().nullish().describe('Null if no SDK has reported it; absent if usage could not be read'),
  })
  .meta({ title: 'AdminFlag' });

export type AdminFlag = z.output<typeof adminFlagSchema>;

/** When each flag was last reported, or nothing if that is not known. */
export type LastSeen = ReadonlyMap<string, string> | undefined;

export function adminFlag(flag: Flag, content: SetContent, now: number, lastSeen: LastSeen): AdminFlag {
  return {
    ...flag,
    portable: isPortable(flag, content),
    expired: isExpired(flag, now),
    lastSeenAt: lastSeen && (lastSeen.get(flag.name) ?? null),
  };
}
