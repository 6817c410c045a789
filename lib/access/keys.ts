import { hash, randomBytes } from 'node:crypto';
import { compareNames, isExpired } from '../model/content.ts';
import { quote, Refusal } from '../refusal.ts';
import type { Catalog, CatalogDraft, KeyRecord } from '../store/catalog.ts';
import { checkCatalogSize } from './catalog-limits.ts';
import type { Credentials } from './credentials.ts';
import type { NewKey } from './key-schema.ts';
import { covers } from './roles.ts';

const keysByHash = new WeakMap<Catalog, Map<string, KeyRecord>>();

export function generateSecret(): string {
  return `guidon_${randomBytes(24).toString('base64url')}`;
}

export function hashSecret(secret: string): string {
  return hash('sha256', secret);
}

export function findKey(catalog: Catalog, { secret, name }: Credentials, now: number): KeyRecord | undefined {
  let index = keysByHash.get(catalog);
  if (!index) {
    index = new Map([...catalog.keys.values()].map((key) => [key.hash, key]));
    keysByHash.set(catalog, index);
  }
  const key = index.get(hashSecret(secret));
  return key && !isExpired(key, now) && (name === undefined || name === key.name) ? key : undefined;
}

/** An admin manages only keys that reach no further than its own. */
function manages(admin: KeyRecord, key: { sets: string[] }): boolean {
  return key.sets.every((pattern) => covers(admin, pattern));
}

export function keysManagedBy(catalog: Catalog, admin: KeyRecord): KeyRecord[] {
  return [...catalog.keys.values()].filter((key) => manages(admin, key)).sort((a, b) => compareNames(a.name, b.name));
}

export function checkNotPast(thing: { expiresAt?: string }, now: number): void {
  if (isExpired(thing, now)) throw new Refusal(400, 'invalid_request', 'expiresAt is in the past. Give a later time.');
}

export function addKey(
  draft: CatalogDraft,
  admin: KeyRecord,
  key: NewKey & { secret: string },
  now: number,
): KeyRecord {
  const { secret, ...fields } = key;
  const record = { ...fields, hash: hashSecret(secret), createdAt: new Date(now).toISOString() };
  checkNotPast(key, now);
  if (!manages(admin, key)) {
    throw new Refusal(403, 'outside_own_sets', `sets must lie within your own: ${admin.sets.join(', ')}.`);
  }
  if (draft.keys.has(key.name)) {
    throw new Refusal(409, 'name_taken', `A key named ${quote(key.name)} exists. Revoke it, or choose another name.`);
  }
  checkSecretIsFree(draft, record);
  draft.keys.set(key.name, record);
  checkCatalogSize(draft, 'keys');
  return record;
}

export function checkSecretIsFree(catalog: Catalog, record: KeyRecord): void {
  if ([...catalog.keys.values()].some((key) => key.hash === record.hash && key.name !== record.name)) {
    throw new Refusal(409, 'secret_taken', 'Another key has this secret. Give a different one, or none.');
  }
}

/** Some admin key must be left that reaches as far, or sets would be left with nobody to manage them. */
export function revokeKey(draft: CatalogDraft, admin: KeyRecord, name: string, now: number): KeyRecord {
  const key = draft.keys.get(name);
  if (!key || !manages(admin, key)) throw new Refusal(404, 'key_not_found', `There is no key named ${quote(name)}.`);
  draft.keys.delete(name);
  const isLiveAdmin = (other: KeyRecord): boolean => other.role === 'admin' && !isExpired(other, now);
  if (isLiveAdmin(key) && ![...draft.keys.values()].some((other) => isLiveAdmin(other) && manages(other, key))) {
    throw new Refusal(
      409,
      'last_admin_key',
      `${quote(name)} is the last admin key for its sets. Create another first.`,
    );
  }
  return key;
}
