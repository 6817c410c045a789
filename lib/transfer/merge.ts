import { archived, type EditedKind, newSegmentIds, type SetDraft, tagKey } from '../model/content.ts';
import { segmentIdsOf } from '../model/references.ts';
import type { Flag, GlobalScript, Segment, Tag, TagType } from '../model/schemas.ts';

/** What is brought into a set: from a file, from another set, or from the set's own past. */
export interface Incoming {
  flags: readonly Flag[];
  /** With the ids that the incoming flags know them by. */
  segments?: readonly Segment[];
  tagTypes?: readonly TagType[];
  tags?: readonly Tag[];
  scripts?: readonly GlobalScript[];
}

export interface MergeOptions {
  /** The kinds of which whatever the set already has stays as it is. */
  keep?: readonly EditedKind[];
  /** A segment id that comes with no segment means the set's own. Otherwise it goes on meaning none. */
  borrowsSegments?: boolean;
  /** What to store, for a source that cannot say everything. By now they have the set's segment ids. */
  blendFlag?(flag: Flag, old: Flag | undefined): Flag;
  blendSegment?(segment: Segment, old: Segment, incoming: Segment): Segment;
}

export interface Merged {
  /** The keys under which the incoming entities are in the set. */
  keys: Record<EditedKind, ReadonlySet<string>>;
  /** From each incoming segment's id to its id in the set. */
  segmentIds: ReadonlyMap<number, number>;
  /** The flags that came both archived and enabled, and are stored off. */
  switchedOff: string[];
}

export const EVERY_KIND: readonly EditedKind[] = ['flags', 'segments', 'tagTypes', 'tags', 'scripts'];

/** No segment has this id. */
const NO_SEGMENT = -1;

/** The one way in which apply, import, promote and restore put things into a set. It removes nothing. */
export function merge(draft: SetDraft, incoming: Incoming, options: MergeOptions = {}): Merged {
  const { keep = [], borrowsSegments, blendFlag = (flag) => flag, blendSegment = (segment) => segment } = options;
  const { flags, segments = [] } = incoming;

  function put<T>(
    kind: EditedKind,
    stored: Map<string, T>,
    entities: readonly T[] = [],
    keyOf: (entity: T) => string,
    toStore: (entity: T, old: T | undefined) => T = (entity) => entity,
  ): Set<string> {
    for (const entity of entities) {
      const old = stored.get(keyOf(entity));
      if (!(old && keep.includes(kind))) stored.set(keyOf(entity), toStore(entity, old));
    }
    return new Set(entities.map(keyOf));
  }

  const replaced = new Set(keep.includes('flags') ? [] : flags.map(({ name }) => name));
  const segmentIds = matchSegments(segments, draft, replaced, flags.flatMap(segmentIdsOf));
  const idOf = (id: number): number => (borrowsSegments ? (segmentIds.get(id) ?? id) : movedId(id, segmentIds, draft));
  const switchedOff: string[] = [];
  const keys = {
    segments: put(
      'segments',
      draft.segments,
      segments,
      ({ id }) => String(idOf(id)),
      (segment, old) => {
        const moved = { ...segment, id: idOf(segment.id) };
        return old ? blendSegment(moved, old, segment) : moved;
      },
    ),
    flags: put(
      'flags',
      draft.flags,
      flags,
      ({ name }) => name,
      (given, old) => {
        const flag = blendFlag(withSegmentIds(given, idOf), old);
        // A flag that is already stored so stays, so that a set's own export changes nothing.
        if (!flag.archived || !flag.enabled || (old?.archived && old.enabled)) return flag;
        switchedOff.push(flag.name);
        return archived(flag);
      },
    ),
    tagTypes: put('tagTypes', draft.tagTypes, incoming.tagTypes, ({ name }) => name),
    tags: put('tags', draft.tags, incoming.tags, tagKey),
    scripts: put('scripts', draft.scripts, incoming.scripts, ({ id }) => id),
  };
  return { keys, segmentIds, switchedOff };
}

/**
 * The id that each incoming segment has, or will have, in the set. Ids mean nothing from one set to another, so names
 * decide. A new segment keeps its id unless a segment has it, or a flag that is not `replaced` refers to it.
 */
export function matchSegments(
  incoming: readonly Segment[],
  set: SetDraft,
  replaced: ReadonlySet<string> = new Set(),
  referred: readonly number[] = [],
): Map<number, number> {
  const ids = new Map<number, number>();
  for (const { id, name } of incoming) if (set.segments.get(String(id))?.name === name) ids.set(id, id);

  const unmatched = new Map<string, number[]>();
  for (const { id, name } of set.segments.values()) {
    if (!ids.has(id) && !unmatched.get(name)?.push(id)) unmatched.set(name, [id]);
  }
  const claimed = new Set([...set.flags.values()].filter(({ name }) => !replaced.has(name)).flatMap(segmentIdsOf));
  const newId = newSegmentIds(set, [...referred, ...incoming.map(({ id }) => id)]);
  for (const { id, name } of incoming) {
    if (ids.has(id)) continue;
    const isFree = !claimed.has(id) && !set.segments.has(String(id));
    ids.set(id, unmatched.get(name)?.shift() ?? (isFree ? id : newId()));
  }
  return ids;
}

/** An id that meant no segment where the flag comes from must not come to mean one here. */
export function movedId(id: number, ids: ReadonlyMap<number, number>, set: SetDraft): number {
  return ids.get(id) ?? (set.segments.has(String(id)) ? NO_SEGMENT : id);
}

export function withSegmentIds(flag: Flag, idOf: (id: number) => number): Flag {
  if (segmentIdsOf(flag).every((id) => idOf(id) === id)) return flag;
  return { ...flag, strategies: flag.strategies.map((each) => ({ ...each, segments: each.segments.map(idOf) })) };
}
