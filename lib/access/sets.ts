import { randomUUID } from 'node:crypto';
import * as z from 'zod';
import { compareNames } from '../model/content.ts';
import { isTimeZone } from '../model/time-zone.ts';
import { quote, Refusal } from '../refusal.ts';
import {
  type Catalog,
  type CatalogDraft,
  DEFAULT_SET,
  type KeyRecord,
  type RolloutHash,
  type SetRecord,
} from '../store/catalog.ts';
import { checkCatalogSize } from './catalog-limits.ts';
import { covers } from './roles.ts';

/** Sets and aliases share one namespace. */
export const setNameSchema = z
  .string()
  .regex(
    /^[A-Za-z0-9][\w.-]{0,99}$/,
    'must be 1 to 100 letters, digits, ".", "_" or "-", and start with a letter or digit',
  );

export const timeZoneSchema = z.string().refine(isTimeZone, 'must be an IANA zone such as Europe/London');

/** Null takes a setting away. */
type SetSettings = Partial<Pick<SetRecord, 'public' | 'timeZone'>> & { rolloutHash?: RolloutHash | null };

/** The same for a set that is missing, private, or outside the key's reach, so that names cannot be probed. */
export function setNotFound(name: string, mend = ''): Refusal {
  return new Refusal(
    404,
    'set_not_found',
    `There is no set or alias ${quote(name)}, or it needs a key that covers it.${mend}`,
  );
}

export function checkNameIsFree(catalog: Catalog, name: string): void {
  if (catalog.sets.has(name) || catalog.aliases.has(name)) {
    throw new Refusal(409, 'name_taken', `${quote(name)} is taken by a set or an alias. Choose another name.`);
  }
}

export function visibleSets(catalog: Catalog, key: KeyRecord | undefined): SetRecord[] {
  return [...catalog.sets.values()]
    .filter((set) => set.public || (key && covers(key, set.name)))
    .sort((a, b) => compareNames(a.name, b.name));
}

export function newSet(name: string, settings: SetSettings): SetRecord {
  return withSettings({ name, id: randomUUID(), public: false, timeZone: 'UTC' }, settings);
}

export function withSettings(set: SetRecord, { rolloutHash = set.rolloutHash, ...settings }: SetSettings): SetRecord {
  return { ...set, ...settings, rolloutHash: rolloutHash ?? undefined };
}

export function addSet(draft: CatalogDraft, admin: KeyRecord, set: SetRecord): void {
  if (!covers(admin, set.name)) {
    throw new Refusal(403, 'outside_own_sets', `The name must fit one of your key's sets: ${admin.sets.join(', ')}.`);
  }
  checkNameIsFree(draft, set.name);
  draft.sets.set(set.name, set);
  checkCatalogSize(draft, 'sets');
}

/** The set as the catalog has it now. It may have been deleted, or replaced, since the request was admitted. */
export function currentRecord(catalog: Catalog, set: SetRecord): SetRecord {
  const current = catalog.sets.get(set.name);
  if (current?.id !== set.id) throw setNotFound(set.name);
  return current;
}

export function updateSet(draft: CatalogDraft, set: SetRecord, settings: SetSettings): SetRecord {
  const updated = withSettings(currentRecord(draft, set), settings);
  draft.sets.set(set.name, updated);
  return updated;
}

/** Its aliases go with it. Its log stays in the table, where nothing points to it. */
export function removeSet(draft: CatalogDraft, set: SetRecord): void {
  if (set.name === DEFAULT_SET) throw new Refusal(409, 'default_set', 'The set "default" cannot be deleted.');
  draft.sets.delete(currentRecord(draft, set).name);
  for (const alias of draft.aliases.values()) {
    if (alias.set === set.name) draft.aliases.delete(alias.name);
  }
}
