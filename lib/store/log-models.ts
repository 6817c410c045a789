import * as z from 'zod';
import { emptySet, type SetEntities } from '../model/content.ts';
import { foldRamps } from '../model/ramp-forms.ts';
import { flagSchema, globalScriptSchema, segmentSchema, tagSchema, tagTypeSchema } from '../model/schemas.ts';
import { type AliasRecord, type CatalogEntities, emptyCatalog, type KeyRecord, type SetRecord } from './catalog.ts';
import type { LogModel } from './format.ts';

const FORMAT_1_KINDS = new Set(['flags', 'segments', 'tagTypes', 'tags', 'scripts', 'sets', 'aliases', 'keys']);

const text = z.string();

/** A field that is left out here would be hidden from all other code, so the compiler asks for each. */
function recordSchema<Entity>(fields: Record<keyof Entity, z.ZodType>): z.ZodType {
  return z.object(fields);
}

export const SET_LOG: LogModel<SetEntities> = {
  empty: emptySet,
  schemas: {
    flags: flagSchema,
    segments: segmentSchema,
    tagTypes: tagTypeSchema,
    tags: tagSchema,
    scripts: globalScriptSchema,
    droppedPins: recordSchema<SetEntities['droppedPins']>({ aliasCreatedAt: text, flags: z.array(text) }),
  },
  /** Format 1 has a ramp as one strategy for each step. */
  fromFormat1(change) {
    if (change.kind !== 'flags' || !change.value || change.value.strategies.length < 2) return change;
    return { ...change, value: foldRamps(change.value) };
  },
  fitsFormat1: ({ kind, value }) =>
    kind === 'flags' ? !value?.strategies.some(({ ramp }) => ramp) : FORMAT_1_KINDS.has(kind),
};

export const CATALOG_LOG: LogModel<CatalogEntities> = {
  empty: emptyCatalog,
  schemas: {
    sets: recordSchema<SetRecord>({
      name: text,
      id: text,
      public: z.boolean(),
      timeZone: text,
      rolloutHash: text.optional(),
    }),
    aliases: recordSchema<AliasRecord>({
      name: text,
      set: text,
      createdAt: text,
      expiresAt: text.optional(),
      overrides: z.record(text, z.boolean()),
    }),
    keys: recordSchema<KeyRecord>({
      name: text,
      hash: text,
      role: text,
      sets: z.array(text),
      createdAt: text,
      expiresAt: text.optional(),
    }),
  },
  fromFormat1: (change) => change,
  fitsFormat1: ({ kind }) => FORMAT_1_KINDS.has(kind),
};
