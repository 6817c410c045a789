import type { Code } from '../codes/index.ts';
import { formatBytes, LIMITS } from '../model/limits.ts';
import { Refusal } from '../refusal.ts';
import type { AliasRecord, Catalog } from '../store/catalog.ts';

/**
 * Every instance holds the whole catalog, and each kind is listed in one answer. Each has room of its own, so that no
 * number of aliases can keep a key from being replaced.
 */
export function checkCatalogSize(catalog: Catalog, kind: keyof Catalog): void {
  checkSize('catalog_size_limit', `The list of all ${kind}`, [...catalog[kind].values()], LIMITS.catalogBytes);
}

/** Keeps one set's writers from taking the room of all. */
export function checkAliasesSize(aliasesOfSet: readonly AliasRecord[]): void {
  const subject = "The list of the set's aliases, with their pins and the expired ones,";
  checkSize('aliases_size_limit', subject, aliasesOfSet, LIMITS.aliasesBytes);
}

function checkSize(code: Code, subject: string, records: readonly object[], limit: number): void {
  const bytes = Buffer.byteLength(JSON.stringify(records));
  if (bytes <= limit) return;
  const message = `${subject} would be ${bytes} bytes, past the limit of ${formatBytes(limit)}. Remove some first.`;
  throw new Refusal(413, code, message);
}
