import type { Json, JsonObject } from '../model/schemas.ts';
import { once } from '../once.ts';
import { clip } from '../refusal.ts';
import type { Context } from './verdict.ts';

/** What a constraint sees of a field: one value, or a list of at least one. */
export type Seen = string | readonly string[];

/** Reads a flat context: a field is a property unless the engine knows it by name. `properties` win over such fields. */
export function toContext(fields: JsonObject, properties?: JsonObject): Context {
  const { userId, sessionId, remoteAddress, environment, appName, ...others } = fields;
  const named = Object.entries({ userId, sessionId, remoteAddress, environment, appName });
  // A list is nobody's id, but constraints can still look into it.
  const lists = named.flatMap(([name, value]) => (Array.isArray(value) ? [[name, value] as const] : []));
  return {
    userId: fieldText(userId),
    sessionId: fieldText(sessionId),
    remoteAddress: fieldText(remoteAddress),
    environment: fieldText(environment),
    appName: fieldText(appName),
    properties: { ...others, ...Object.fromEntries(lists), ...properties },
  };
}

/** Reads pairs, as a query has them. A name that comes with several values holds the list of them. */
export function toProperties(pairs: Iterable<readonly [string, string]>): JsonObject {
  const values = new Map<string, Set<string>>();
  for (const [name, value] of pairs) values.set(name, (values.get(name) ?? new Set<string>()).add(value));
  return Object.fromEntries(
    [...values].map(([name, [first = '', ...more]]) => [name, more.length > 0 ? [first, ...more] : first]),
  );
}

export function lengthOf(seen: Seen): number {
  return typeof seen === 'string' ? seen.length : seen.reduce((sum, item) => sum + item.length, 0);
}

const listText = once((list: readonly string[]) => clip(list.slice(0, 100).join(', '), 500));

export function seenText(seen: Seen | undefined): string | undefined {
  return typeof seen === 'object' ? listText(seen) : seen;
}

/** Apps often hold an id as a number. */
export function fieldText(value: Json | undefined): string | undefined {
  return value === undefined || typeof value === 'object' ? undefined : String(value);
}
