import type { Override } from '../engine/index.ts';
import type { SetContent, SetDraft } from '../model/content.ts';
import type { AliasRecord } from '../store/catalog.ts';

/** The flags that an alias pins on or off, without the pins that went with a deleted flag. */
export function livePins(alias: AliasRecord, content: SetContent): [flag: string, on: boolean][] {
  const dropped = new Set(droppedFrom(alias, content));
  return Object.entries(alias.overrides).filter(([flag]) => !dropped.has(flag));
}

export function pinsOf(alias: AliasRecord, content: SetContent): Map<string, Override> {
  return new Map(livePins(alias, content).map(([flag, on]) => [flag, { on, source: 'alias' }]));
}

/**
 * Ends the pins of flags that an edit deletes, so that none falls to a new flag of the same name, and gives them.
 * They are noted in the set and not taken out of the catalog: that takes one commit, and no right to write keys.
 */
export function dropPins(
  draft: SetDraft,
  before: SetContent,
  aliases: readonly AliasRecord[],
): { alias: string; flag: string }[] {
  draft.droppedPins.clear();
  return aliases.flatMap((alias) => {
    const pinned = livePins(alias, before).map(([flag]) => flag);
    // Format 1 kept the pins of a deleted flag. Those end when its name is taken again.
    const ended = pinned.filter((flag) => before.flags.has(flag) !== draft.flags.has(flag));
    const flags = [...droppedFrom(alias, before), ...ended];
    if (flags.length > 0) draft.droppedPins.set(alias.name, { aliasCreatedAt: alias.createdAt, flags });
    return ended.filter((flag) => before.flags.has(flag)).map((flag) => ({ alias: alias.name, flag }));
  });
}

function droppedFrom({ name, createdAt }: AliasRecord, content: SetContent): string[] {
  const dropped = content.droppedPins.get(name);
  return dropped?.aliasCreatedAt === createdAt ? dropped.flags : [];
}
