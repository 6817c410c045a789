import { quote, Refusal } from '../refusal.ts';
import { isLive, newSegmentIds, type SetContent, type SetDraft, tagKey } from './content.ts';
import { textOf } from './parameters.ts';
import type { Flag, Segment } from './schemas.ts';

const NAMES_SHOWN = 5;

export function segmentIdsOf({ strategies }: Flag): number[] {
  return strategies.flatMap(({ segments }) => segments);
}

export function scriptIdsOf({ strategies }: Flag): string[] {
  return strategies.filter(({ name }) => name === 'globalScript').map(({ parameters }) => textOf(parameters, 'ref'));
}

/** The entities under these keys, once each, without those that do not exist. */
export function pick<T>(entities: ReadonlyMap<string, T>, keys: readonly (string | number)[]): T[] {
  return [...new Set(keys)].flatMap((key) => entities.get(String(key)) ?? []);
}

/**
 * The id that each incoming segment has, or will have, in the target. Ids mean nothing from one set to another, so
 * names decide. A new segment keeps its id if nothing in the target, and nothing in `reserved`, has a claim to it.
 */
export function matchSegments(
  incoming: readonly Segment[],
  target: SetContent,
  reserved: readonly number[] = [],
): Map<number, number> {
  const ids = new Map<number, number>();
  for (const { id, name } of incoming) if (target.segments.get(String(id))?.name === name) ids.set(id, id);

  const unmatched = new Map<string, number[]>();
  for (const { id, name } of target.segments.values()) {
    if (!ids.has(id) && !unmatched.get(name)?.push(id)) unmatched.set(name, [id]);
  }
  const claimed = new Set([...reserved, ...[...target.flags.values()].flatMap(segmentIdsOf)]);
  const newId = newSegmentIds(target, [...reserved, ...incoming.map(({ id }) => id)]);
  for (const { id, name } of incoming) {
    if (ids.has(id)) continue;
    const isFree = !claimed.has(id) && !target.segments.has(String(id));
    ids.set(id, unmatched.get(name)?.shift() ?? (isFree ? id : newId()));
  }
  return ids;
}

export function withSegmentIds(flag: Flag, idOf: (id: number) => number): Flag {
  return { ...flag, strategies: flag.strategies.map((each) => ({ ...each, segments: each.segments.map(idOf) })) };
}

/** An id that meant no segment where the flag comes from must not come to mean one here. No segment has the id -1. */
export function movedId(id: number, ids: ReadonlyMap<number, number>, target: SetContent): number {
  return ids.get(id) ?? (target.segments.has(String(id)) ? -1 : id);
}

/** Brings the tags of a flag and their types, where the target has none of that name. */
export function bringTags(flag: Flag, source: SetContent, draft: SetDraft): void {
  for (const tag of flag.tags) {
    const type = source.tagTypes.get(tag.type);
    if (type && !draft.tagTypes.has(tag.type)) draft.tagTypes.set(tag.type, type);
    if (source.tags.has(tagKey(tag))) draft.tags.set(tagKey(tag), tag);
  }
}

/** Restores and promotions keep rules that cannot be evaluated, but may no more take a parent away than any edit. */
export function checkParentsStay(before: SetContent, after: SetContent): void {
  for (const { name, archived, dependencies } of after.flags.values()) {
    const lost = dependencies.find(({ feature }) => isLive(before, feature) && !isLive(after, feature));
    if (archived || !lost) continue;
    const message = `Flag ${quote(name)} depends on ${quote(lost.feature)}. Remove that dependency first.`;
    throw new Refusal(409, 'flag_in_use', message);
  }
}

/** Such as `"a", "b" and 7 more`. */
export function someNames(names: readonly string[]): string {
  const more = names.length > NAMES_SHOWN ? ` and ${names.length - NAMES_SHOWN} more` : '';
  return names.slice(0, NAMES_SHOWN).map(quote).join(', ') + more;
}
