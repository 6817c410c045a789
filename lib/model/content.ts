import { quote, Refusal } from '../refusal.ts';
import type { Flag, GlobalScript, Segment, Strategy, Tag, TagType } from './schemas.ts';

/** What a set holds, by kind. Entities are never changed in place: an edit puts a new one. */
export type SetEntities = {
  /** By name, archived ones too. */
  flags: Flag;
  /** By `String(id)`. */
  segments: Segment;
  /** By name. */
  tagTypes: TagType;
  /** By `tagKey`. */
  tags: Tag;
  /** By id. */
  scripts: GlobalScript;
  /** By alias: its pins that went with a deleted flag. Only `editSet` writes these, and no answer shows them. */
  droppedPins: { aliasCreatedAt: string; flags: string[] };
};

/** The kinds that people edit. */
export type EditedKind = Exclude<keyof SetEntities, 'droppedPins'>;

/** A set at one revision. */
export type SetContent = { readonly [Kind in keyof SetEntities]: ReadonlyMap<string, SetEntities[Kind]> };

/** A writer's own copy of a set. The store commits whatever differs from the revision that it was copied from. */
export type SetDraft = { readonly [Kind in keyof SetEntities]: Map<string, SetEntities[Kind]> };

export function emptySet(): SetDraft {
  return {
    flags: new Map(),
    segments: new Map(),
    tagTypes: new Map(),
    tags: new Map(),
    scripts: new Map(),
    droppedPins: new Map(),
  };
}

/** A tag type's name holds no "/", so no two tags share a key. */
export function tagKey(tag: Tag): string {
  return `${tag.type}/${tag.value}`;
}

/** The order of every list that Guidon serves: by UTF-16 unit, the same in every locale. */
export function compareNames(a: string, b: string): number {
  return a < b ? -1 : a > b ? 1 : 0;
}

/** Every flag, archived ones too, sorted by name. */
export function sortedFlags(content: SetContent): Flag[] {
  return [...content.flags.values()].sort((a, b) => compareNames(a.name, b.name));
}

/** The flags that are not archived, sorted by name. */
export function liveFlags(content: SetContent): Flag[] {
  return sortedFlags(content).filter((flag) => !flag.archived);
}

/** An expired flag is overdue for removal. Its verdict does not change. */
export function isExpired(thing: { expiresAt?: string }, now: number): boolean {
  return thing.expiresAt !== undefined && Date.parse(thing.expiresAt) <= now;
}

/** Archiving turns a flag off, so that reviving it releases nothing by surprise. */
export function archived(flag: Flag): Flag {
  return { ...flag, archived: true, enabled: false };
}

export function mapStrategies(flag: Flag, change: (strategy: Strategy) => Strategy): Flag {
  return { ...flag, strategies: flag.strategies.map(change) };
}

/** Hands out ids that are not `reserved`, that no segment has, and that no flag, archived or not, still refers to. */
export function newSegmentIds(content: SetContent, reserved: Iterable<number> = []): () => number {
  const taken = new Set(reserved);
  for (const { id } of content.segments.values()) taken.add(id);
  for (const { strategies } of content.flags.values()) {
    for (const id of strategies.flatMap((strategy) => strategy.segments)) taken.add(id);
  }
  let last = [...taken].reduce((highest, id) => Math.max(highest, id), 0);
  return () => {
    do last = last < Number.MAX_SAFE_INTEGER ? last + 1 : 1;
    while (taken.has(last));
    return last;
  };
}

export function isLive(content: SetContent, name: string): boolean {
  return content.flags.get(name)?.archived === false;
}

/** The flag of that name, or a refusal that says whether it is archived. */
export function liveFlag(content: SetContent, name: string): Flag {
  const flag = content.flags.get(name);
  if (!flag) throw flagNotFound(name);
  if (!flag.archived) return flag;
  const message = `The flag ${quote(name)} is archived. Revive it first.`;
  throw new Refusal(404, 'flag_not_found', message, { subject: { kind: 'flag', name } });
}

export function flagNotFound(name: string, where = ''): Refusal {
  return new Refusal(404, 'flag_not_found', `There is no flag ${quote(name)}${where && ` ${where}`}.`, {
    subject: { kind: 'flag', name },
  });
}
