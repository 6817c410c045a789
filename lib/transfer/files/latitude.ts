import type * as z from 'zod';
import { setDocumentSchema } from '../../model/document.ts';
import { flagSchema, segmentSchema, strategySchema, tagSchema, variantSchema } from '../../model/schemas.ts';
import { type Field, type Fields, given, type Tree } from './tree.ts';

/** How an object may be written, beyond what its schema says. A flag that was copied from any answer can be read. */
export interface Latitude {
  /** Read-only marks, and Unleash's own bookkeeping. */
  ignored?: readonly string[];
  /** Brings an older form of the object up to date. */
  upgrade?(fields: Fields): Fields;
  /** Values for required fields that were left out. */
  defaults?(values: Record<string, unknown>): object;
}

export const IGNORED = {
  flag: [
    ...['portable', 'portableReason', 'expired', 'lastSeenAt', 'strategy', 'parameters'],
    ...['id', 'createdAt', 'createdBy', 'createdByUserId', 'archivedAt', 'favorite', 'children', 'lifecycle'],
  ],
  strategy: [
    ...['strategyName', 'projectId', 'createdAt', 'createdByUserId', 'milestoneId'],
    ...['id', 'sortOrder', 'featureName', 'environment'],
  ],
  segment: ['project', 'createdAt', 'createdBy', 'usedInProjects', 'usedInFeatures'],
  tag: ['id', 'color'],
} as const;

const latitudes = new Map<z.core.$ZodType, Latitude>([
  [setDocumentSchema, { ignored: ['$schema'] }],
  [flagSchema, { ignored: IGNORED.flag, upgrade: upgradeFlag }],
  [strategySchema, { ignored: IGNORED.strategy, upgrade: acceptNames({ strategyName: 'name' }) }],
  [segmentSchema, { ignored: IGNORED.segment, defaults: ({ id }) => ({ name: `segment-${id}`, constraints: null }) }],
  [variantSchema, { defaults: () => ({ weight: undefined }) }],
  [tagSchema, { ignored: IGNORED.tag, defaults: () => ({ type: 'simple' }) }],
]);

export function latitudeOf(schema: z.core.$ZodType): Latitude {
  return latitudes.get(schema) ?? {};
}

/** Declares the latitude of another format's schema. */
export function withLatitude<Schema extends z.ZodObject>(schema: Schema, latitude: Latitude): Schema {
  latitudes.set(schema, latitude);
  return schema;
}

/** An upgrade by which fields have other names too. Each key is such a name, and its value the usual one. */
export function acceptNames(names: Record<string, string>): (fields: Fields) => Fields {
  const pairs = Object.entries(names);
  return (fields) =>
    pairs.reduce((upgraded, [other, usual]) => {
      const value = given(fields, usual) ? undefined : given(fields, other);
      return value ? withField(upgraded, usual, value) : upgraded;
    }, fields);
}

/** Unleash once had a single `strategy` with its `parameters`, and marks an archived flag with `archivedAt`. */
export function upgradeFlag(fields: Fields): Fields {
  let upgraded = fields;
  const name = given(fields, 'strategy');
  if (name?.kind === 'scalar' && name.value && !given(fields, 'strategies')) {
    const { line } = name;
    const parts = withField(new Map([...fields].filter(([field]) => field === 'parameters')), 'name', name);
    upgraded = withField(upgraded, 'strategies', {
      kind: 'list',
      line,
      items: [{ kind: 'mapping', line, fields: parts }],
    });
  }
  const time = given(fields, 'archivedAt');
  if (time?.kind === 'scalar' && time.value && !fields.has('archived')) {
    upgraded = withField(upgraded, 'archived', { ...time, text: 'true', value: true });
  }
  return upgraded;
}

function withField(fields: Fields, name: string, value: Tree): Fields {
  return new Map<string, Field>(fields).set(name, { line: value.line, value });
}
