import type { KeyRecord, Role } from '../store/catalog.ts';
import { matchesWildcard } from '../wildcard.ts';

/** Lowest first. Each role may do all that the ones before it may. */
export const ROLES = ['evaluate', 'read', 'write', 'admin'] as const satisfies Role[];

export function isAtLeast(role: Role, needed: Role): boolean {
  return ROLES.indexOf(role) >= ROLES.indexOf(needed);
}

/** Works for a pattern too: one pattern covers another if it matches its text, the stars included. */
export function covers(key: KeyRecord, setName: string): boolean {
  return key.sets.some((pattern) => matchesWildcard(pattern, setName));
}
