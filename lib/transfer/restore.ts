import { isDeepStrictEqual } from 'node:util';
import * as z from 'zod';
import { flagFinding, type Subject } from '../finding.ts';
import { flagNotFound, type SetContent, type SetDraft } from '../model/content.ts';
import { checkParentsStay, someNames } from '../model/references.ts';
import type { Segment } from '../model/schemas.ts';
import { quote } from '../refusal.ts';
import { EVERY_KIND, merge } from './merge.ts';
import type { Warn } from './merge-file.ts';
import { selectAll, selectFlags } from './selection.ts';

export const restoreRequestSchema = z.strictObject({
  revision: z.int().min(0),
  /** Without it, the whole set. */
  flag: z.string().optional(),
});

export type RestoreRequest = z.input<typeof restoreRequestSchema>;

/** Makes the draft what the set `name` once was. */
export function restoreSet(draft: SetDraft, past: SetContent, name: string, warn: Warn): void {
  const newer = [...draft.flags.keys()].filter((flag) => !past.flags.has(flag));
  for (const flag of newer) draft.flags.delete(flag);
  // With no segments left to match, each comes back under its own id.
  for (const kind of EVERY_KIND) if (kind !== 'flags') draft[kind].clear();
  merge(draft, selectAll(past));
  if (newer.length === 0) return;
  const message = `Flags that did not exist at that revision are removed: ${someNames(newer)}.`;
  warn({ code: 'flags_removed', subject: { kind: 'set', name }, path: '', message });
}

/** Segments and scripts that are gone come back. Those that still exist are shared, so they stay as they are now. */
export function restoreFlag(draft: SetDraft, now: SetContent, past: SetContent, name: string, warn: Warn): void {
  const flag = past.flags.get(name);
  if (flag) {
    const { segments, scripts, ...rest } = selectFlags(past, [flag]);
    const incoming = { ...rest, scripts, segments: withPresentNames(segments, now) };
    const { segmentIds } = merge(draft, incoming, { keep: ['segments', 'scripts', 'tagTypes'] });
    for (const { id, name, constraints } of segments) {
      const present = now.segments.get(String(segmentIds.get(id)));
      warnOfShared({ kind: 'segment', name }, constraints, present?.constraints, warn);
    }
    for (const { id, source } of scripts) {
      warnOfShared({ kind: 'script', name: id }, source, now.scripts.get(id)?.source, warn);
    }
  } else {
    if (!draft.flags.delete(name)) throw flagNotFound(name, 'now, and there was none at that revision');
    warn(flagFinding('flags_removed', name, `Flag ${quote(name)} did not exist at that revision, so it is removed.`));
  }
  checkParentsStay(now, draft);
}

/** The same id and rules under another name: it was renamed. With other rules too, its id may have been reused. */
function withPresentNames(segments: readonly Segment[], now: SetContent): Segment[] {
  const names = new Set([...now.segments.values()].map(({ name }) => name));
  return segments.map((segment) => {
    const present = names.has(segment.name) ? undefined : now.segments.get(String(segment.id));
    return present && isDeepStrictEqual(present.constraints, segment.constraints) ? present : segment;
  });
}

function warnOfShared(subject: Subject, then: unknown, now: unknown, warn: Warn): void {
  const about = `The ${subject.kind} ${quote(subject.name)}`;
  if (now === undefined) {
    const message = `${about} had been removed, and is restored with the flag.`;
    warn({ code: 'restored_with_flag', subject, path: '', message });
  } else if (!isDeepStrictEqual(then, now)) {
    const message = `${about} has changed since that revision. Other flags may share it, so it stays as it is now.`;
    warn({ code: 'shared_kept', subject, path: '', message });
  }
}
