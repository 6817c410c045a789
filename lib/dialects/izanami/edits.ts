import * as z from 'zod';
import { liveFlags, type SetContent, type SetDraft } from '../../model/content.ts';
import type { Flag } from '../../model/schemas.ts';
import { checkSetSize } from '../../model/size.ts';
import { idMissing, idTaken } from './errors.ts';
import { booleanSchema, idSchema, type NamedFeature, type WrittenFeature } from './feature-schema.ts';
import { matching, type Pattern } from './listing.ts';
import { newFlag, withFeature } from './to-flag.ts';

const prefixSchema = idSchema.refine((id) => !id.split(':').includes('*'), 'must be an id or its start, not a pattern');

export const copySchema = z.strictObject({
  from: prefixSchema,
  to: prefixSchema,
  default: booleanSchema.default(false),
});

/** Izanami has no archive, so an archived flag is not there for it. */
export function liveFlag(content: SetContent, id: string): Flag {
  const flag = content.flags.get(id);
  if (!flag || flag.archived) throw idMissing('feature', id);
  return flag;
}

export function createFeature(draft: SetDraft, feature: NamedFeature, timeZone: string): Flag {
  checkFree(draft, feature.id);
  const flag = newFlag(feature, timeZone);
  draft.flags.set(flag.name, flag);
  return flag;
}

/** Another id renames the flag, and its dependents follow. */
export function updateFeature(draft: SetDraft, id: string, feature: WrittenFeature, timeZone: string): Flag {
  const flag = withFeature(liveFlag(draft, id), feature, timeZone);
  if (flag.name !== id) {
    checkFree(draft, flag.name);
    draft.flags.delete(id);
    const renamed = new Map([[id, flag.name]]);
    for (const other of draft.flags.values()) draft.flags.set(other.name, withParents(other, renamed));
  }
  draft.flags.set(flag.name, flag);
  return flag;
}

export function deleteFeature(draft: SetDraft, id: string): Flag {
  const flag = liveFlag(draft, id);
  draft.flags.delete(id);
  return flag;
}

export function deleteFeatures(draft: SetDraft, pattern: Pattern): number {
  const flags = matching(liveFlags(draft), pattern);
  for (const { name } of flags) draft.flags.delete(name);
  return flags.length;
}

/** Copies `from` and all under it, and passes over ids that are taken. Dependencies within the branch stay within it. */
export function copyFeatures(draft: SetDraft, { from, to, default: enabled }: z.output<typeof copySchema>): Flag[] {
  const originals = matching(liveFlags(draft), (id) => id === from || id.startsWith(`${from}:`));
  const copyName = (name: string): string => to + name.slice(from.length);
  const names = new Map(originals.map(({ name }) => [name, copyName(name)]));
  const copies = originals
    .map((flag) => ({ ...withParents(flag, names), name: copyName(flag.name), enabled }))
    .filter(({ name }) => !draft.flags.has(name));
  for (const copy of copies) draft.flags.set(copy.name, copy);
  // The edit would find out too, but only after it had checked every copy.
  if (copies.length > 0) checkSetSize(draft, () => 0);
  return copies;
}

function checkFree(content: SetContent, id: string): void {
  const taken = content.flags.get(id);
  if (taken) throw idTaken('feature', id, taken.archived);
}

function withParents(flag: Flag, newNames: ReadonlyMap<string, string>): Flag {
  if (!flag.dependencies.some(({ feature }) => newNames.has(feature))) return flag;
  const dependencies = flag.dependencies.map((dependency) => ({
    ...dependency,
    feature: newNames.get(dependency.feature) ?? dependency.feature,
  }));
  return { ...flag, dependencies };
}
