import { newSegmentIds, type SetContent, type SetDraft } from '../../model/content.ts';
import type { Segment } from '../../model/schemas.ts';
import { quote, Refusal } from '../../refusal.ts';
import type { SegmentFields } from './wire.ts';

export function segmentWithId(content: SetContent, id: string): Segment {
  const segment = content.segments.get(id);
  if (!segment) throw new Refusal(404, 'segment_not_found', `There is no segment with the id ${quote(id)}.`);
  return segment;
}

/** Imports match segments by name, so two must not share one. */
export function checkSegmentNameIsFree(content: SetContent, name: string): void {
  const other = [...content.segments.values()].find((segment) => segment.name === name);
  if (other) {
    throw new Refusal(409, 'name_taken', `The segment ${other.id} is named ${quote(name)}. Choose another name.`);
  }
}

export function createSegment(draft: SetDraft, fields: Omit<Segment, 'id'>): Segment {
  checkSegmentNameIsFree(draft, fields.name);
  const segment = { id: newSegmentIds(draft)(), ...fields };
  draft.segments.set(String(segment.id), segment);
  return segment;
}

export function updateSegment(draft: SetDraft, id: string, edit: Partial<SegmentFields>): void {
  const old = segmentWithId(draft, id);
  const segment = { ...old, ...edit };
  if (segment.id !== old.id) {
    throw new Refusal(
      400,
      'id_mismatch',
      `The body has the id ${segment.id}, and the path ${id}. An id cannot change.`,
    );
  }
  if (segment.name !== old.name) checkSegmentNameIsFree(draft, segment.name);
  draft.segments.set(id, segment);
}

export function deleteSegment(draft: SetDraft, id: string): void {
  segmentWithId(draft, id);
  draft.segments.delete(id);
}
