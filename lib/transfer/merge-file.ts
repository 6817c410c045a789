import { type Finding, flagFinding } from '../finding.ts';
import type { EditedKind, SetDraft } from '../model/content.ts';
import type { SetDocument } from '../model/document.ts';
import { segmentIdsOf } from '../model/references.ts';
import type { Segment } from '../model/schemas.ts';
import { quote } from '../refusal.ts';
import { describeDuplicate } from './files/lists.ts';
import { type Incoming, type Merged, type MergeOptions, merge } from './merge.ts';

export type Warn = (finding: Finding) => void;

/** Merges one of our own documents, for apply and for import. Whatever it names is replaced whole. */
export function mergeDocument(
  draft: SetDraft,
  { features, ...document }: SetDocument,
  warn: Warn,
  keep?: readonly EditedKind[],
): Merged {
  for (const finding of findNewTwins(document.segments, draft)) warn(finding);
  const blendSegment = (segment: Segment, old: Segment): Segment => {
    if (segment.constraints || !old.constraints) return segment;
    const message = `Segment ${quote(segment.name)} has no rules in the file, so it keeps those that it has here.`;
    warn(segmentFinding('rules_kept', segment.name, message, 'constraints'));
    return { ...segment, constraints: old.constraints };
  };
  const incoming = { ...document, flags: features };
  const merged = mergeFile(draft, incoming, { keep, blendSegment }, warn, 'segment_borrowed');
  for (const name of merged.switchedOff) {
    const message = `Flag ${quote(name)} is archived, so it is stored switched off. Remove "archived" to run it.`;
    warn(flagFinding('archived_but_enabled', name, message, 'enabled'));
  }
  return merged;
}

/** `borrowed` is the code under which to report a segment that the file uses and does not hold. */
export function mergeFile(
  draft: SetDraft,
  incoming: Incoming,
  options: MergeOptions,
  warn: Warn,
  borrowed: Finding['code'],
): Merged {
  const known = new Set(draft.segments.keys());
  const merged = merge(draft, incoming, { ...options, borrowsSegments: true });
  for (const { id, name } of incoming.segments ?? []) {
    const here = merged.segmentIds.get(id);
    if (here === id || known.has(String(here))) continue;
    const message = `The segment ${quote(name)} got the id ${here}, as ${id} is in use here.`;
    warn(segmentFinding('segment_renumbered', name, message, 'id'));
  }
  const seen = new Set(merged.segmentIds.keys());
  for (const flag of incoming.flags) {
    for (const id of segmentIdsOf(flag)) {
      const local = seen.has(id) ? undefined : draft.segments.get(String(id));
      if (!local) continue;
      seen.add(id);
      const message = `The file uses a segment ${id} that it does not hold. Here that is ${quote(local.name)}.`;
      warn(flagFinding(borrowed, flag.name, message, 'strategies'));
    }
  }
  return merged;
}

export function segmentFinding(code: Finding['code'], name: string, message: string, path = ''): Finding {
  return { code, subject: { kind: 'segment', name }, path, message };
}

/** An import can leave a set with two segments of one name, and its own export must still apply. */
function* findNewTwins(segments: readonly Segment[], set: SetDraft): Generator<Finding> {
  const firsts = new Map<string, { index: number; isNew: boolean }>();
  for (const [index, { id, name }] of segments.entries()) {
    const isNew = set.segments.get(String(id))?.name !== name;
    const first = firsts.get(name);
    if (!first) firsts.set(name, { index, isNew });
    else if (isNew || first.isNew) {
      const message = describeDuplicate('segments', name, first.index, index);
      yield { ...segmentFinding('duplicate_name', name, message, 'name'), refusal: 400 };
    }
  }
}
