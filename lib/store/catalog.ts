import type { Content, Draft } from './changes.ts';

export type Role = 'evaluate' | 'read' | 'write' | 'admin';

export const ROLLOUT_HASHES = ['canary', 'unleash'] as const;
export type RolloutHash = (typeof ROLLOUT_HASHES)[number];

export interface SetRecord {
  name: string;
  /** Keys the set's log. It is never reused, so a new set with an old name starts empty. */
  id: string;
  public: boolean;
  timeZone: string;
  /** The hash of new rollouts. Without it, that follows from how the set is used. */
  rolloutHash?: RolloutHash;
}

export interface AliasRecord {
  name: string;
  /** The set's name. */
  set: string;
  createdAt: string;
  expiresAt?: string;
  /** Flags pinned on or off, by name. Read own keys only. */
  overrides: Record<string, boolean>;
}

export interface KeyRecord {
  name: string;
  /** SHA-256 of the secret, in hex. */
  hash: string;
  role: Role;
  /** Set names, in which `*` matches anything. */
  sets: string[];
  createdAt: string;
  expiresAt?: string;
}

/** What the catalog's log holds, each kind by name. */
export type CatalogEntities = { sets: SetRecord; aliases: AliasRecord; keys: KeyRecord };
export type Catalog = Content<CatalogEntities>;
export type CatalogDraft = Draft<CatalogEntities>;

export const DEFAULT_SET = 'default';

/** The set `default` is there before the first commit. */
export function emptyCatalog(): CatalogDraft {
  const record = { name: DEFAULT_SET, id: DEFAULT_SET, public: false, timeZone: 'UTC' };
  return { sets: new Map([[DEFAULT_SET, record]]), aliases: new Map(), keys: new Map() };
}
