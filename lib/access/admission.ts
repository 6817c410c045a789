import { isExpired } from '../model/content.ts';
import { quote, Refusal } from '../refusal.ts';
import {
  type AliasRecord,
  type Catalog,
  DEFAULT_SET,
  type KeyRecord,
  type Role,
  type SetRecord,
} from '../store/catalog.ts';
import { aliasNotFound } from './aliases.ts';
import type { Credentials } from './credentials.ts';
import { findKey } from './keys.ts';
import { covers, isAtLeast } from './roles.ts';
import { setNotFound } from './sets.ts';

/** Which set a request is about. With no name it is the key's only set, or else `default`. */
export interface Target {
  name?: string;
  accepts: 'set' | 'alias' | 'either';
}

export interface Need {
  role: Role;
  /** No key is needed for a public set or an alias. */
  open: boolean;
  writes: boolean;
  target?: Target;
}

export interface Admission {
  key?: KeyRecord;
  /** What the caller may do here. On a set that is merely public, any key counts as `evaluate`. */
  role: Role;
  set?: SetRecord;
  /** The alias by which the set was named. */
  alias?: AliasRecord;
}

const NAME_A_SET = ' Name the set in the header X-Feature-Set.';

export function keyRequired(): Refusal {
  return new Refusal(401, 'key_required', 'This route needs a key. Send it as Authorization or x-api-key.');
}

function badKey({ name }: Credentials): Refusal {
  const named = name === undefined ? '' : ', or Izanami-Client-Id is not its name';
  return new Refusal(401, 'invalid_key', `The key is unknown, revoked or expired${named}.`);
}

export function roleTooLow(subject: string, needed: Role): Refusal {
  return new Refusal(
    403,
    'role_too_low',
    `${subject} needs a key with the role ${needed}, or a higher one, for this set.`,
  );
}

/** Decides who may do what. The key and its role are judged before the set, so a refusal tells nothing about it. */
export function admit(catalog: Catalog, credentials: Credentials | undefined, need: Need, now: number): Admission {
  const key = credentials && findKey(catalog, credentials, now);
  if (credentials && !key) throw badKey(credentials);
  if (!key && !need.open) throw keyRequired();
  if (key && !isAtLeast(key.role, need.role)) throw roleTooLow('This route', need.role);
  if (!need.target) return { key, role: key?.role ?? 'evaluate' };

  const { name = onlySetOf(key) ?? DEFAULT_SET, accepts } = need.target;
  const alias = accepts === 'set' ? undefined : catalog.aliases.get(name);
  if (accepts === 'alias' && (!alias || isExpired(alias, now))) throw aliasNotFound(name);
  const set = catalog.sets.get(alias && !isExpired(alias, now) ? alias.set : name);
  const notFound = (): Refusal => setNotFound(name, need.target?.name === undefined ? NAME_A_SET : '');
  if (!set) throw notFound();
  if (alias && need.writes) {
    throw new Refusal(403, 'alias_read_only', `${quote(name)} is an alias, which is read-only. Name the set itself.`);
  }

  if (key && covers(key, set.name)) return { key, role: key.role, set, alias };
  if (!set.public && !alias) throw notFound();
  if (!need.open) throw roleTooLow('This route', need.role);
  return { key, role: 'evaluate', set, alias };
}

function onlySetOf(key: KeyRecord | undefined): string | undefined {
  const [first, second] = key?.sets ?? [];
  return second === undefined && !first?.includes('*') ? first : undefined;
}
