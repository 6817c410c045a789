import type { KeyRecord, Role } from '../store/catalog.ts';
import { wildcard } from '../wildcard.ts';

/** Lowest first. Each role may do all that the ones before it may. */
export const ROLES = ['evaluate', 'read', 'write', 'admin'] as const satisfies Role[];

export function isAtLeast(role: Role, needed: Role): boolean {
  return ROLES.indexOf(role) >= ROLES.indexOf(needed);
}

const patternsOfKeys = new WeakMap<KeyRecord, ((name: string) => boolean)[]>();

/** Works for a pattern too: one pattern covers another if it matches its text, the stars included. */
export function covers(key: KeyRecord, setName: string): boolean {
  let patterns = patternsOfKeys.get(key);
  if (!patterns) {
    patterns = key.sets.map(wildcard);
    patternsOfKeys.set(key, patterns);
  }
  return patterns.some((matches) => matches(setName));
}
