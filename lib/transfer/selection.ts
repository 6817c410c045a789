import { type SetContent, tagKey } from '../model/content.ts';
import { scriptIdsOf, segmentIdsOf } from '../model/references.ts';
import type { Flag } from '../model/schemas.ts';
import type { Incoming } from './merge.ts';

/** All that a set holds. */
export function selectAll(set: SetContent): Required<Incoming> {
  return {
    flags: [...set.flags.values()],
    segments: [...set.segments.values()],
    tagTypes: [...set.tagTypes.values()],
    tags: [...set.tags.values()],
    scripts: [...set.scripts.values()],
  };
}

/** Some of a set's flags, with the segments, scripts, tags and tag types that they use. */
export function selectFlags(set: SetContent, flags: readonly Flag[]): Required<Incoming> {
  const tags = flags.flatMap((flag) => flag.tags);
  return {
    flags,
    segments: pick(set.segments, flags.flatMap(segmentIdsOf)),
    tagTypes: pick(
      set.tagTypes,
      tags.map(({ type }) => type),
    ),
    tags: pick(set.tags, tags.map(tagKey)),
    scripts: pick(set.scripts, flags.flatMap(scriptIdsOf)),
  };
}

/** The entities under these keys, once each, without those that do not exist. */
export function pick<T>(entities: ReadonlyMap<string, T>, keys: readonly (string | number)[]): T[] {
  return [...new Set(keys)].flatMap((key) => entities.get(String(key)) ?? []);
}
