import { isDeepStrictEqual } from 'node:util';
import { newSegmentIds, type SetDraft } from '../../model/content.ts';
import type { Segment, Strategy } from '../../model/schemas.ts';
import { quote } from '../../refusal.ts';
import { clientSegment } from './client-flag.ts';
import type { ImportFile } from './import-format.ts';
import type { SegmentFields } from './wire.ts';

export function segmentIdsIn(flags: Iterable<{ strategies?: Strategy[] }>): Set<number> {
  return new Set([...flags].flatMap(({ strategies = [] }) => strategies.flatMap(({ segments }) => segments)));
}

/**
 * Puts a file's segments into a set, and gives the id that each has there. An id means nothing outside its own
 * server, so a segment is known by its name, and gets a new id where its own stands for something else.
 */
export function placeSegments(
  draft: SetDraft,
  file: ImportFile,
  keep: boolean,
  warnings: string[],
): Map<number, number> {
  const given = (file.segments ?? []).map((segment) => ({ name: `segment-${segment.id}`, ...segment }));
  const matches = matchByName(draft, given);
  const replaced = new Set(keep ? [] : file.features.map(({ name }) => name));
  const spokenFor = segmentIdsIn([...draft.flags.values()].filter(({ name }) => !replaced.has(name)));
  const referred = segmentIdsIn(file.features);
  const newId = newSegmentIds(draft, [...referred, ...given.map(({ id }) => id)]);

  const ids = new Map<number, number>();
  for (const segment of given) {
    const old = matches.get(segment.id);
    const isTaken = !old && (draft.segments.has(String(segment.id)) || spokenFor.has(segment.id));
    const id = old?.id ?? (isTaken ? newId() : segment.id);
    ids.set(segment.id, id);
    if (isTaken) warnings.push(`The segment ${quote(segment.name)} got the id ${id}, as ${segment.id} is in use here.`);
    if (!(old && keep)) draft.segments.set(String(id), merged(old, { ...segment, id }, file.format));
  }
  for (const id of referred) {
    const local = ids.has(id) ? undefined : draft.segments.get(String(id));
    if (local) warnings.push(`The file uses a segment ${id} that it does not hold. Here that is ${quote(local.name)}.`);
  }
  return ids;
}

type Named = SegmentFields & { name: string };

/** By the id in the file. Of two segments with one name, the one with the same id is meant. */
function matchByName(draft: SetDraft, given: Named[]): Map<number, Segment> {
  const matches = new Map<number, Segment>();
  for (const { id, name } of given) {
    const segment = draft.segments.get(String(id));
    if (segment?.name === name) matches.set(id, segment);
  }
  const unclaimed = [...draft.segments.values()].filter(({ id }) => !matches.has(id));
  const byName = new Map(unclaimed.map((segment) => [segment.name, segment]));
  for (const { id, name } of given) {
    const segment = matches.has(id) ? undefined : byName.get(name);
    if (!segment) continue;
    matches.set(id, segment);
    byName.delete(name);
  }
  return matches;
}

/** Unleash's export names a segment without its rules, so those that the set has stay. */
function merged(old: Segment | undefined, given: Named, format: ImportFile['format']): Segment {
  const segment = { description: '', constraints: null, ...old, ...given };
  const isEcho = old && format !== 'guidon' && isDeepStrictEqual(given.constraints, clientSegment(old).constraints);
  return isEcho ? { ...segment, constraints: old.constraints } : segment;
}
