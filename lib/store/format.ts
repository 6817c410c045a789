import type * as z from 'zod';
import { type Change, type Content, changesToBuild, type Draft, type Entities } from './changes.ts';
import { hasUnknownFields, knownPart, type Shape, toShape, withUnknownFields } from './unknown-fields.ts';

/** The latest stored format that this release reads. An item's format is the oldest reader that evaluates it rightly. */
export const LATEST_FORMAT = 2;

/** What one kind of log holds. */
export interface LogModel<E extends Entities> {
  empty(): Draft<E>;
  /** These say which kinds and fields are known. Reading does not validate. */
  schemas: { readonly [Kind in keyof E]: z.ZodType };
  /** A change of format 1 in today's form, or the same object if it is in that form already. */
  fromFormat1(change: Change<E>): Change<E>;
  /** Whether a reader of format 1 gets this change right. */
  fitsFormat1(change: Change<E>): boolean;
}

/** A change as it is in the table, perhaps of a kind or with fields that only a later release knows. */
export interface StoredChange {
  kind: string;
  key: string;
  value?: unknown;
}

/** The entities of which something is unknown, whole, as they are to be stored again. */
export type Carried = ReadonlyMap<string, StoredChange>;

export interface Encoded {
  format: number;
  changes: readonly StoredChange[];
}

export interface Decoded<E extends Entities> {
  /** The known part of each change of a known kind. */
  known: Change<E>[];
  /** The changes of which something is unknown, whole. */
  foreign: StoredChange[];
}

/** Translates between what the table holds and what the code above the store sees. */
export class Codec<E extends Entities> {
  readonly #shapes: ReadonlyMap<string, Shape | null>;

  constructor(readonly model: LogModel<E>) {
    this.#shapes = new Map(Object.entries(model.schemas).map(([kind, schema]) => [kind, toShape(schema)]));
  }

  decode({ format, changes }: Encoded): Decoded<E> {
    const decoded: Decoded<E> = { known: [], foreign: [] };
    for (const stored of changes) {
      const shape = this.#shapes.get(stored.kind);
      if (!shape) {
        decoded.foreign.push(stored);
        continue;
      }
      const isForeign = hasUnknownFields(stored.value, shape);
      const part = (isForeign ? { ...stored, value: knownPart(stored.value, shape) } : stored) as Change<E>;
      const known = format === 1 ? this.model.fromFormat1(part) : part;
      decoded.known.push(known);
      if (isForeign) decoded.foreign.push({ ...stored, value: withUnknownFields(known.value, stored.value, shape) });
    }
    return decoded;
  }

  /** A commit's changes, each with whatever is carried for its entity. */
  encode(changes: readonly Change<E>[], carried: Carried): Encoded {
    let format = 1;
    const stored = changes.map((change): StoredChange => {
      const { kind, key, value } = change as StoredChange;
      const old = carried.size > 0 ? carried.get(idOf({ kind, key })) : undefined;
      if (old || !this.model.fitsFormat1(change)) format = 2;
      return { kind, key, value: old ? withUnknownFields(value, old.value, this.#shapes.get(kind) ?? null) : value };
    });
    return { format, changes: stored };
  }

  /** The changes that build a whole state from nothing, unknown kinds included. */
  encodeState(content: Content<E>, carried: Carried): Encoded {
    const { format, changes } = this.encode(changesToBuild(content), carried);
    const others = [...carried.values()].filter(({ kind }) => !this.#shapes.has(kind));
    return others.length === 0 ? { format, changes } : { format: 2, changes: [...changes, ...others] };
  }
}

/** What is carried after these changes. */
export function carryOn<E extends Entities>(carried: Carried, { known, foreign }: Decoded<E>): Carried {
  if (carried.size + foreign.length === 0) return carried;
  const next = new Map(carried);
  for (const change of known) next.delete(idOf(change));
  for (const change of foreign) {
    if (change.value === undefined) next.delete(idOf(change));
    else next.set(idOf(change), change);
  }
  return next;
}

function idOf({ kind, key }: { kind: PropertyKey; key: string }): string {
  return JSON.stringify([kind, key]);
}
