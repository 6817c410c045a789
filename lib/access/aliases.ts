import { randomBytes } from 'node:crypto';
import { compareNames } from '../model/content.ts';
import { quote, Refusal } from '../refusal.ts';
import type { AliasRecord, Catalog, CatalogDraft, KeyRecord, SetRecord } from '../store/catalog.ts';
import { checkAliasesSize, checkCatalogSize } from './catalog-limits.ts';
import { checkNotPast } from './keys.ts';
import { covers } from './roles.ts';
import { checkNameIsFree, currentRecord } from './sets.ts';

/** 128 random bits, so that the link is its own secret. */
export function generateAliasName(): string {
  return randomBytes(16).toString('hex');
}

/** Told by its form, which also covers a generated name that somebody gave again. */
export function isGenerated({ name }: AliasRecord): boolean {
  return /^[0-9a-f]{32}$/.test(name);
}

export function aliasNotFound(name: string): Refusal {
  return new Refusal(404, 'alias_not_found', `There is no alias ${quote(name)}.`);
}

/** Expired ones too, sorted by name. */
export function aliasesOf(catalog: Catalog, set: SetRecord): AliasRecord[] {
  return [...catalog.aliases.values()]
    .filter((alias) => alias.set === set.name)
    .sort((a, b) => compareNames(a.name, b.name));
}

export function addAlias(draft: CatalogDraft, set: SetRecord, alias: Omit<AliasRecord, 'set'>, now: number): void {
  checkNotPast(alias, now);
  checkNameIsFree(draft, alias.name);
  draft.aliases.set(alias.name, { ...alias, set: currentRecord(draft, set).name });
  checkAliasesSize(aliasesOf(draft, set));
  checkCatalogSize(draft, 'aliases');
}

export function removeAlias(draft: CatalogDraft, key: KeyRecord, name: string): void {
  const alias = draft.aliases.get(name);
  if (!alias || !covers(key, alias.set)) throw aliasNotFound(name);
  draft.aliases.delete(name);
}
