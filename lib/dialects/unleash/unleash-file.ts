import { isDeepStrictEqual } from 'node:util';
import { toDotPath } from 'zod/v4/core';
import type { Finding } from '../../finding.ts';
import { tagKey } from '../../model/content.ts';
import {
  type Flag,
  flagSchema,
  type Segment,
  segmentSchema,
  type Tag,
  type TagType,
  tagSchema,
  tagTypeSchema,
} from '../../model/schemas.ts';
import { clip, quote } from '../../refusal.ts';
import { checkOneValue, type FlagFile } from '../../transfer/files/file.ts';
import { upgradeFlag } from '../../transfer/files/latitude.ts';
import { WHOLE_FILE } from '../../transfer/files/line-numbers.ts';
import { Lists, type Row } from '../../transfer/files/lists.ts';
import { fieldsOf, given, itemsOf, type Mapping, type Path, type Tree } from '../../transfer/files/tree.ts';
import { UNUSED_SECTIONS, unleashFileSchema } from './import-schema.ts';
import { type Environment, joinTables, type Tables } from './import-tables.ts';

/** What a file says of a flag or a segment. It has no default for a field that the file leaves out. */
export type GivenFlag = Partial<Flag> & Pick<Flag, 'name'>;
export type GivenSegment = Omit<Segment, 'description'> & Partial<Segment>;

/** What a file of Unleash's holds. A kind is absent if the file cannot speak of it. */
export interface UnleashFile {
  format: 'unleash-export' | 'unleash-features';
  features: GivenFlag[];
  segments?: GivenSegment[];
  tagTypes?: TagType[];
  tags?: Tag[];
}

/** The fields in which null means "clear it". Elsewhere it means "not given". */
const CLEARABLE = ['description', 'expiresAt', 'valueType', 'requestToggle'];
const FLAG_FIELDS = flagSchema.keyof().options;
const UNKNOWN_FIELDS_NAMED = 1000;

/** Reads an export, an answer of one of Unleash's APIs, or a bare list of flags. */
export function readUnleashFile(file: FlagFile, environment: Environment): UnleashFile {
  checkOneValue(file);
  const unknown = new UnknownFields();
  const tables = new Lists(unleashFileSchema, asMapping(file.tree), {
    ...file,
    onUnknownField: (path) => unknown.add(path),
  });
  const { outline } = tables;

  const flags = new Map<string, GivenFlag>();
  tables.distinct(
    'features',
    flagSchema,
    ({ name }) => name,
    (row) => flags.set(row.value.name, toGivenFlag(row)),
  );
  const segments: GivenSegment[] = [];
  tables.distinct(
    'segments',
    segmentSchema,
    ({ id }) => String(id),
    ({ value: { description, ...segment }, tree }) =>
      segments.push(fieldsOf(tree).has('description') ? { ...segment, description } : segment),
  );
  joinTables(flags, tables, environment);
  const tagTypes = readTagTypes(tables);
  const tags = new Map(Array.from(tables.rows('tags', tagSchema), ({ value }) => [tagKey(value), value]));
  file.findings.push(...unknown.findings());

  const isExport = outline.featureStrategies || outline.featureEnvironments || outline.featureTags;
  return {
    format: isExport ? 'unleash-export' : 'unleash-features',
    features: [...flags.values()],
    segments: outline.segments && segments,
    tagTypes: outline.tagTypes && tagTypes,
    tags: outline.tags && [...tags.values()],
  };
}

/** A file that reads as the same, with nothing left to warn of. The command sends this in place of the original. */
export function toUnleashBody({ format, features, ...lists }: UnleashFile): object {
  const withNulls = (flag: GivenFlag): object =>
    Object.fromEntries(Object.entries(flag).map(([field, value]) => [field, value ?? null]));
  return { ...lists, features: features.map(withNulls), ...(format === 'unleash-export' && { featureStrategies: [] }) };
}

function asMapping(tree: Tree): Mapping {
  const { line } = tree;
  return tree.kind === 'mapping'
    ? tree
    : { kind: 'mapping', line, fields: new Map([['features', { line, value: tree }]]) };
}

function toGivenFlag({ value: flag, tree }: Row<Flag>): GivenFlag {
  const fields = upgradeFlag(fieldsOf(tree));
  const isGiven = (field: string): boolean =>
    field === 'strategies'
      ? itemsOf(given(fields, field)).length > 0
      : given(fields, field) !== undefined || (fields.has(field) && CLEARABLE.includes(field));
  const named = FLAG_FIELDS.filter(isGiven);
  return { name: flag.name, ...Object.fromEntries(named.map((field) => [field, flag[field]])) };
}

/** Unleash's export lists a tag type once for each tag of it. */
function readTagTypes(tables: Tables): TagType[] {
  const types = new Map<string, TagType>();
  for (const { value, cursor } of tables.rows('tagTypes', tagTypeSchema)) {
    const first = types.get(value.name);
    if (!first) types.set(value.name, value);
    else if (!isDeepStrictEqual(first, value)) {
      cursor.warn('row_left_out', `the tag type ${quote(value.name)} is given twice, differently. The first counts.`);
    }
  }
  return [...types.values()];
}

/** Unleash holds things that Guidon has no place for, and gains fields with each release. Each is named once. */
class UnknownFields {
  readonly #fields = new Map<string, { first: Path; count: number }>();

  add(path: Path): void {
    const name = path
      .map((step) => (typeof step === 'number' ? '[]' : `.${String(step)}`))
      .join('')
      .slice(1);
    const known = this.#fields.get(name);
    if (known) known.count++;
    else if (this.#fields.size < UNKNOWN_FIELDS_NAMED) this.#fields.set(name, { first: path, count: 1 });
  }

  findings(): Finding[] {
    return [...this.#fields].map(([name, { first, count }]) => ({
      code: UNUSED_SECTIONS.includes(name) ? 'section_left_out' : 'field_left_out',
      subject: WHOLE_FILE,
      path: toDotPath(first.map((step) => (typeof step === 'string' ? clip(step, 200) : step))),
      message: `Guidon has no place for ${quote(name)}, and left it out${count > 1 ? ` ${count} times` : ''}.`,
    }));
  }
}
