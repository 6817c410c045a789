import { isDeepStrictEqual } from 'node:util';
import * as z from 'zod';
import { flagNotFound, type SetContent, type SetDraft, type SetEntities } from '../model/content.ts';
import {
  bringTags,
  checkParentsStay,
  matchSegments,
  movedId,
  pick,
  scriptIdsOf,
  segmentIdsOf,
  someNames,
  withSegmentIds,
} from '../model/references.ts';
import type { Flag } from '../model/schemas.ts';
import { quote } from '../refusal.ts';
import { applyChanges, changesBetween } from '../store/changes.ts';

export const restoreRequestSchema = z.strictObject({
  revision: z.int().min(0),
  /** Without it, the whole set. */
  flag: z.string().optional(),
});

export type RestoreRequest = z.input<typeof restoreRequestSchema>;

/** Makes the draft exactly what the set once was, and gives warnings. */
export function restoreSet(draft: SetDraft, past: SetContent): string[] {
  const newer = [...draft.flags.keys()].filter((name) => !past.flags.has(name));
  applyChanges<SetEntities>(draft, changesBetween<SetEntities>(draft, past));
  return newer.length > 0 ? [`Flags that did not exist at that revision are removed: ${someNames(newer)}.`] : [];
}

/** Segments and scripts that are gone come back. Those that still exist are shared, so they stay as they are now. */
export function restoreFlag(draft: SetDraft, now: SetContent, past: SetContent, name: string): string[] {
  const flag = past.flags.get(name);
  const warnings: string[] = [];
  if (flag) {
    draft.flags.set(name, withItsSegments(flag, draft, past, warnings));
    for (const script of pick(past.scripts, scriptIdsOf(flag))) {
      const current = draft.scripts.get(script.id);
      if (!current) draft.scripts.set(script.id, script);
      warnings.push(...noteOn(`script ${quote(script.id)}`, script.source, current?.source));
    }
    bringTags(flag, past, draft);
  } else {
    if (!draft.flags.delete(name)) throw flagNotFound(name, 'now, and there was none at that revision');
    warnings.push(`Flag ${quote(name)} did not exist at that revision, so it is removed.`);
  }
  checkParentsStay(now, draft);
  return warnings;
}

function withItsSegments(flag: Flag, draft: SetDraft, past: SetContent, warnings: string[]): Flag {
  const segments = pick(past.segments, segmentIdsOf(flag));
  const ids = matchSegments(segments, draft);
  for (const segment of segments) {
    // The same id and rules under another name: it was renamed. With other rules too, its id may have been reused.
    const isRenamed = isDeepStrictEqual(draft.segments.get(String(segment.id))?.constraints, segment.constraints);
    const matched = movedId(segment.id, ids, draft);
    const id = isRenamed && !draft.segments.has(String(matched)) ? segment.id : matched;
    const current = draft.segments.get(String(id));
    ids.set(segment.id, id);
    if (!current) draft.segments.set(String(id), { ...segment, id });
    warnings.push(...noteOn(`segment ${quote(segment.name)}`, segment.constraints, current?.constraints));
  }
  return withSegmentIds(flag, (id) => movedId(id, ids, draft));
}

function noteOn(subject: string, then: unknown, now: unknown): string[] {
  if (now === undefined) return [`The ${subject} had been removed, and is restored with the flag.`];
  if (isDeepStrictEqual(then, now)) return [];
  return [`The ${subject} has changed since that revision. Other flags may share it, so it stays as it is now.`];
}
