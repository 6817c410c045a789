import { isDeepStrictEqual } from 'node:util';

/** The kinds of entity that a log holds, such as `{ flags: Flag; segments: Segment }`. */
export type Entities = Record<string, object>;

export type Content<E extends Entities> = { readonly [Kind in keyof E]: ReadonlyMap<string, E[Kind]> };
export type Draft<E extends Entities> = { readonly [Kind in keyof E]: Map<string, E[Kind]> };

/** An entity put, or removed if there is no `value`. */
export type Change<E extends Entities> = { [Kind in keyof E]: { kind: Kind; key: string; value?: E[Kind] } }[keyof E];

function kindsOf<E extends Entities>(content: Content<E>): (keyof E)[] {
  return Object.keys(content);
}

export function toDraft<E extends Entities>(content: Content<E>): Draft<E> {
  return Object.fromEntries(kindsOf(content).map((kind) => [kind, new Map(content[kind])])) as Draft<E>;
}

/** Values that `changesBetween` gave. A writer that checks its changes and then commits them copies each only once. */
const asReadBack = new WeakSet<object>();

/** Values come out as they will read back from the log, so a writer's state equals every reader's. */
export function changesBetween<E extends Entities>(before: Content<E>, after: Content<E>): Change<E>[] {
  const changes: Change<E>[] = [];
  for (const kind of kindsOf(before)) {
    for (const [key, entity] of after[kind]) {
      const old = before[kind].get(key);
      if (entity === old) continue;
      const value: E[keyof E] = asReadBack.has(entity) ? entity : JSON.parse(JSON.stringify(entity));
      asReadBack.add(value);
      if (!isDeepStrictEqual(value, old)) changes.push({ kind, key, value });
    }
    for (const key of before[kind].keys()) {
      if (!after[kind].has(key)) changes.push({ kind, key });
    }
  }
  return changes;
}

/** The changes that build this content from nothing. */
export function changesToBuild<E extends Entities>(content: Content<E>): Change<E>[] {
  return kindsOf(content).flatMap((kind) => [...content[kind]].map(([key, value]) => ({ kind, key, value })));
}

export function applyChanges<E extends Entities>(draft: Draft<E>, changes: readonly Change<E>[]): Draft<E> {
  for (const { kind, key, value } of changes) {
    if (value === undefined) draft[kind].delete(key);
    else draft[kind].set(key, value);
  }
  return draft;
}
