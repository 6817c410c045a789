import * as z from 'zod';
import { tryParse } from '../../model/parse.ts';
import { flagSchema, instantSchema, type Json, strategySchema, variantSchema } from '../../model/schemas.ts';
import { fillWeights } from '../../model/weights.ts';
import { quote } from '../../refusal.ts';
import { nearest } from '../../spelling.ts';
import { latitudeOf } from './latitude.ts';
import { lintParameters, warnOfBlank } from './lint.ts';
import { PARAMETERS, type ParameterKind, parameterOf, parsePercentage } from './parameters.ts';
import type { Cursor, Reading } from './reading.ts';
import { type Fields, isBlank, isNull, itemsOf, type Mapping, type Scalar, type Tree, textOf } from './tree.ts';

const LOOSE_TIME = /^(\d{4}-\d\d-\d\d)[T ](\d\d:\d\d)(:\d\d(?:\.\d+)?)? ?(Z|[+-]\d\d:?\d\d)$/i;

/** Reads a tree as `schema` wants it: the schema, not the notation, decides whether `007` or `no` is text. */
export function readAs<Schema extends z.ZodType>(schema: Schema, tree: Tree, cursor: Cursor): z.output<Schema> {
  const parsed = tryParse(schema, coerce(tree, schema, cursor), 'file', { error: describeIssue });
  if (parsed.success) return parsed.data;
  const [{ path = [], message = '' } = {}] = parsed.error.issues;
  throw cursor.into(...path).fault(cursor.reading.places.lineIn(tree, path), `${message}.`);
}

function describeIssue(issue: z.core.$ZodRawIssue): string | undefined {
  if (issue.input === undefined) return 'is missing';
  if (issue.code === 'invalid_value') return `must be ${issue.values.join(' or ')}`;
  if (issue.code === 'invalid_type') return `must be ${issue.expected === 'int' ? 'a whole number' : issue.expected}`;
  if (issue.code === 'too_small') {
    return issue.origin === 'string' || issue.origin === 'array'
      ? 'must not be empty'
      : `must be at least ${issue.minimum}`;
  }
  const unit = issue.origin === 'string' ? ' characters long' : '';
  return issue.code === 'too_big' ? `must be at most ${issue.maximum}${unit}` : undefined;
}

function coerce(tree: Tree, declared: z.core.$ZodType, cursor: Cursor): unknown {
  const schema = unwrapped(declared);
  const { type } = schema._zod.def;
  const refuse = (form: string): never => {
    const found = tree.kind === 'scalar' ? (tree.text === '' ? 'empty' : quote(tree.text)) : `a ${tree.kind}`;
    throw cursor.fault(tree.line, `must be ${form}, not ${found}.`);
  };
  if (isBlank(tree)) {
    // With its rules commented out, a flag would be on for everybody.
    if (declared === flagSchema.shape.strategies) {
      throw cursor.fault(tree.line, 'is blank. Remove the line if the flag is for everybody.');
    }
    // A switch that was left blank is more likely forgotten than off.
    if (type === 'boolean' || declared === schema) refuse(type === 'boolean' ? 'true or false' : 'given');
    if (type === 'array' || type === 'object' || type === 'custom') warnOfBlank(cursor);
  }
  if (isNull(tree)) {
    const isField = typeof cursor.path.at(-1) === 'string';
    if (declared !== schema || (isField && cursor.reading.notation === 'json')) return undefined;
    if (cursor.reading.notation === 'json') refuse('given');
  }

  const text = tree.kind === 'scalar' ? tree.text : undefined;
  if (type === 'string' || type === 'enum') {
    return text === undefined ? refuse('text') : schema === instantSchema ? toIsoForm(text) : text;
  }
  if (type === 'boolean') return parseBoolean(text ?? '') ?? refuse('true or false');
  if (schema instanceof z.ZodArray) {
    if (tree.kind !== 'list') return refuse('a list');
    // Lists of ids are most of a large file, and need no cursor unless one is wrong.
    const isText = schema.element._zod.def.type === 'string';
    const items = tree.items.map((item, index) =>
      isText && item.kind === 'scalar' && item.value !== null
        ? item.text
        : coerce(item, schema.element, cursor.into(index)),
    );
    // `coerce` has made each an object, with a number or nothing as its weight.
    return schema.element === variantSchema ? fillWeights(items as { weight?: number }[]) : items;
  }
  if (schema instanceof z.ZodObject) {
    return tree.kind === 'mapping' ? coerceFields(tree, schema, cursor) : refuse('a mapping of fields');
  }
  if (type === 'custom') return refuse('a mapping of names to values');

  const most = schema instanceof z.ZodNumber ? schema.maxValue : undefined;
  const percentage = (most === 1 || most === 100) && text?.includes('%') ? parsePercentage(text) : undefined;
  if (percentage !== undefined) return most === 1 ? percentage / 100 : percentage;
  const isJsonNumber = cursor.reading.notation === 'json' && tree.kind === 'scalar' && tree.style === 'plain';
  // Much of the world writes a thousand so.
  if (most !== 1 && !isJsonNumber && /^\s*\d{1,3}\.000\s*$/.test(text ?? ''))
    refuse('a whole number with no separator');
  return /^\s*[+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:e[+-]?\d+)?\s*$/i.test(text ?? '') ? Number(text) : refuse('a number');
}

function parseBoolean(text: string): boolean | undefined {
  if (/^\s*(?:true|yes|y|on|1)\s*$/i.test(text)) return true;
  return /^\s*(?:false|no|n|off|0)\s*$/i.test(text) ? false : undefined;
}

/** Mends `2030-01-31 09:00+0100`. A missing zone is never guessed. */
function toIsoForm(text: string): string {
  const [, day, minute, second = ':00', zone] = LOOSE_TIME.exec(text.trim()) ?? [];
  return zone ? `${day}T${minute}${second}${zone.toUpperCase().replace(/(\d\d)(\d\d)/, '$1:$2')}` : text;
}

function coerceFields({ fields: written, line: firstLine }: Mapping, schema: z.ZodObject, cursor: Cursor): object {
  const { ignored = [], upgrade, defaults } = latitudeOf(schema);
  const fields = upgrade?.(written) ?? written;
  const { shape } = schema;
  const values: Record<string, unknown> = {};
  for (const [name, { line, value }] of fields) {
    if (Object.hasOwn(shape, name)) {
      const coerced =
        shape[name] === strategySchema.shape.parameters && value.kind === 'mapping'
          ? coerceParameters(value.fields, textOf(fields, 'name'), cursor.into(name))
          : coerce(value, shape[name], cursor.into(name));
      if (coerced !== undefined) values[name] = coerced;
    } else if (!ignored.includes(name)) {
      if (!cursor.reading.onUnknownField) throw cursor.fault(line, describeUnknown(name, Object.keys(shape)));
      const isEmpty = isNull(value) || (value.kind === 'list' && itemsOf(value).length === 0);
      if (!isEmpty) cursor.reading.onUnknownField([...cursor.path, name]);
    }
  }
  const whole = defaults ? { ...defaults(values), ...values } : values;
  // zod would find this too, but only after gathering every other fault in the same flag.
  const missing = Object.keys(shape).find((name) => !(name in whole) && unwrapped(shape[name]) === shape[name]);
  if (missing) throw cursor.into(missing).fault(firstLine, 'is missing.');
  return whole;
}

function describeUnknown(name: string, known: string[]): string {
  const meant = nearest(name, known);
  return `has no field ${quote(name)}. ${meant ? `Did you mean "${meant}"?` : `Its fields are ${known.join(', ')}.`}`;
}

function coerceParameters(fields: Fields, strategy: string, cursor: Cursor): Json {
  lintParameters(strategy, fields, cursor);
  const kinds = PARAMETERS.get(strategy);
  return Object.fromEntries(
    [...fields].map(([name, { value }]) => [name, toFreeValue(value, kinds?.get(name), cursor.reading)]),
  );
}

function toFreeValue(tree: Tree, kind: ParameterKind | undefined, reading: Reading): Json {
  if (tree.kind === 'scalar') return reading.notation === 'json' ? jsonParameter(tree, kind) : parameterOf(tree, kind);
  if (tree.kind === 'list') return tree.items.map((item) => toFreeValue(item, kind, reading));
  return Object.fromEntries(
    [...tree.fields].map(([name, { value }]) => [name, toFreeValue(value, undefined, reading)]),
  );
}

/** JSON states its types, and the engine reads `10` and `"10"` alike, so only a number such as `1.10` needs the kind. */
function jsonParameter(scalar: Scalar, kind: ParameterKind | undefined): Json {
  const { text, value } = scalar;
  if (String(value) === text) return value;
  const isTooLong = /^-?\d+$/.test(text) || !Number.isFinite(value);
  return isTooLong ? text : parameterOf(scalar, kind);
}

const unwrappedSchemas = new Map<z.core.$ZodType, z.core.$ZodType>();

/** The schema inside those that let a value be left out. Remembered, since zod's `instanceof` is slow. */
export function unwrapped(schema: z.core.$ZodType): z.core.$ZodType {
  let inner = unwrappedSchemas.get(schema);
  if (!inner) {
    const isWrapper =
      schema instanceof z.ZodOptional ||
      schema instanceof z.ZodNullable ||
      schema instanceof z.ZodDefault ||
      schema instanceof z.ZodPrefault;
    inner = isWrapper ? unwrapped(schema.unwrap()) : schema;
    unwrappedSchemas.set(schema, inner);
  }
  return inner;
}
