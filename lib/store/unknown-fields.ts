import * as z from 'zod';
import { isJsonObject } from '../model/schemas.ts';

// A later release may store fields that this one does not know. They are taken out before anything above the store
// sees an entity, and put back when it is stored again.

/** The fields that an object, or each object of a list, is known to have. Null is a value that is not looked into. */
export type Shape = ReadonlyMap<string, Shape | null>;

/** The first of these that an item of a list has tells it from its neighbours. */
const NAMING_FIELDS = ['name', 'contextName', 'feature', 'value'];

export function toShape(schema: z.core.$ZodType): Shape | null {
  if (schema instanceof z.ZodObject) {
    return new Map(Object.entries(schema.shape).map(([field, inner]) => [field, toShape(inner)]));
  }
  const isWrapper =
    schema instanceof z.ZodArray ||
    schema instanceof z.ZodOptional ||
    schema instanceof z.ZodNullable ||
    schema instanceof z.ZodDefault ||
    schema instanceof z.ZodPrefault;
  return isWrapper ? toShape(schema.unwrap()) : null;
}

/** Every cold read runs this on every entity, so it allocates nothing. */
export function hasUnknownFields(value: unknown, shape: Shape): boolean {
  if (Array.isArray(value)) {
    for (const item of value) if (hasUnknownFields(item, shape)) return true;
  } else if (isJsonObject(value)) {
    for (const field in value) {
      const inner = shape.get(field);
      if (inner === undefined || (inner !== null && hasUnknownFields(value[field], inner))) return true;
    }
  }
  return false;
}

/** A copy with only the known fields, in the shape's order. */
export function knownPart(value: unknown, shape: Shape | null): unknown {
  if (shape && Array.isArray(value)) return value.map((item) => knownPart(item, shape));
  if (!shape || !isJsonObject(value)) return value;
  const present = [...shape].filter(([field]) => Object.hasOwn(value, field));
  return Object.fromEntries(present.map(([field, inner]) => [field, knownPart(value[field], inner)]));
}

/** `edited` with the unknown fields of `stored`, wherever the thing that held them is still there. */
export function withUnknownFields(edited: unknown, stored: unknown, shape: Shape | null): unknown {
  if (shape && Array.isArray(edited) && Array.isArray(stored)) {
    const origins = findOrigins(edited, stored, shape);
    return edited.map((item, place) => withUnknownFields(item, origins.get(place), shape));
  }
  if (!shape || !isJsonObject(edited) || !isJsonObject(stored)) return edited;
  return Object.fromEntries([
    ...Object.entries(stored).filter(([field]) => !shape.has(field)),
    ...Object.entries(edited).map(([field, value]) => [
      field,
      withUnknownFields(value, stored[field], shape.get(field) ?? null),
    ]),
  ]);
}

/** By place in `edited`, the stored item that it was: an equal one, else its namesake at that place, else any namesake. */
function findOrigins(edited: unknown[], stored: unknown[], shape: Shape): Map<number, unknown> {
  const nameOf = (item: unknown): string =>
    JSON.stringify(isJsonObject(item) ? NAMING_FIELDS.map((field) => item[field]).find(Boolean) : undefined) ?? '';
  const identities: ((item: unknown, place: number) => string)[] = [
    (item) => JSON.stringify(knownPart(item, shape)),
    (item, place) => `${place} ${nameOf(item)}`,
    nameOf,
  ];
  const origins = new Map<number, unknown>();
  const unclaimed = new Map(stored.entries());
  for (const identify of identities) {
    const places = new Map<string, number[]>();
    for (const [place, item] of [...unclaimed].reverse()) {
      const identity = identify(item, place);
      if (!places.get(identity)?.push(place)) places.set(identity, [place]);
    }
    for (const [place, item] of edited.entries()) {
      const origin = origins.has(place) ? undefined : places.get(identify(item, place))?.pop();
      if (origin === undefined) continue;
      origins.set(place, stored[origin]);
      unclaimed.delete(origin);
    }
  }
  return origins;
}
