import * as z from 'zod';
import { toDotPath } from 'zod/v4/core';
import { tryParse } from '../../model/parse.ts';
import { flagSchema, instantSchema, type Json, strategySchema } from '../../model/schemas.ts';
import { quote } from '../../refusal.ts';
import { nearest } from '../../spelling.ts';
import { slipsIn } from './lint.ts';
import { PARAMETERS, type ParameterKind, parameterOf, parsePercentage } from './parameters.ts';
import { childOf, faultAt, lineOf, type Mapping, type Scalar, type Tree } from './tree.ts';

type Path = readonly PropertyKey[];

const LOOSE_TIME = /^(\d{4}-\d\d-\d\d)[T ](\d\d:\d\d)(:\d\d(?:\.\d+)?)? ?(Z|[+-]\d\d:?\d\d)$/i;

export interface Reading {
  notation: 'yaml' | 'json';
  /** Gains what is allowed but looks like a slip. */
  warnings: string[];
}

function booleanIn(text: string): boolean | undefined {
  if (/^\s*(?:true|yes|y|on|1)\s*$/i.test(text)) return true;
  return /^\s*(?:false|no|n|off|0)\s*$/i.test(text) ? false : undefined;
}

/** Reads a tree as `schema` wants it: the schema, not the notation, decides whether `007` or `no` is text. */
export function readAs<Schema extends z.ZodType>(
  schema: Schema,
  tree: Tree,
  reading: Reading,
  path: Path = [],
): z.output<Schema> {
  const parsed = tryParse(schema, coerce(tree, schema, path, reading), 'file', { error: wording });
  if (parsed.success) return parsed.data;
  const [{ path: within = [], message = '' } = {}] = parsed.error.issues;
  throw faultAt(lineOf(tree, within), `${nameOf([...path, ...within])} ${message}.`);
}

function wording(issue: z.core.$ZodRawIssue): string | undefined {
  if (issue.input === undefined) return 'is missing';
  if (issue.code === 'invalid_value') return `must be ${issue.values.join(' or ')}`;
  if (issue.code === 'invalid_type') return `must be ${issue.expected === 'int' ? 'a whole number' : issue.expected}`;
  const unit = issue.origin === 'string' ? ' characters long' : '';
  if (issue.code === 'too_small') return unit ? 'must not be empty' : `must be at least ${issue.minimum}`;
  return issue.code === 'too_big' ? `must be at most ${issue.maximum}${unit}` : undefined;
}

function coerce(tree: Tree, declared: z.core.$ZodType, path: Path, reading: Reading): unknown {
  const schema = unwrapped(declared);
  const refuse = (form: string): never => {
    const given = tree.kind === 'scalar' ? (tree.text === '' ? 'empty' : quote(tree.text)) : `a ${tree.kind}`;
    throw faultAt(tree.line, `${nameOf(path)} must be ${form}, not ${given}.`);
  };
  const isSwitch = schema instanceof z.ZodBoolean;
  if (tree.kind === 'scalar' && tree.value === null) {
    if (declared instanceof z.ZodNullable) return null;
    // With its rules commented out, a flag would be on for everybody.
    if (declared === flagSchema.shape.strategies && tree.text === '') {
      throw faultAt(tree.line, `${nameOf(path)} is blank. Remove the line if the flag is for everybody.`);
    }
    // A switch that was left blank is more likely forgotten than off.
    if (z.safeParse(declared, undefined).success && !(isSwitch && tree.text === '')) return undefined;
    if (tree.text === '' || reading.notation === 'json') refuse(isSwitch ? 'true or false' : 'given');
  }

  if (schema instanceof z.ZodArray) {
    if (tree.kind !== 'list') return refuse('a list');
    return tree.items.map((item, index) => coerce(item, schema.element, [...path, index], reading));
  }
  if (schema instanceof z.ZodObject) {
    return tree.kind === 'mapping' ? fieldsOf(tree, schema, path, reading) : refuse('a mapping of fields');
  }
  const text = tree.kind === 'scalar' ? tree.text : undefined;
  if (isSwitch) return booleanIn(text ?? '') ?? refuse('true or false');
  if (schema instanceof z.ZodNumber || schema instanceof z.ZodLiteral) {
    const isFraction = schema instanceof z.ZodNumber && schema.maxValue === 1;
    const percentage = isFraction && text?.includes('%') ? parsePercentage(text) : undefined;
    if (percentage !== undefined) return percentage / 100;
    // Much of the world writes a thousand so.
    if (!isFraction && /^\s*\d{1,3}\.000\s*$/.test(text ?? '')) return refuse('a whole number with no separator');
    return /^\s*[+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:e[+-]?\d+)?\s*$/i.test(text ?? '') ? Number(text) : refuse('a number');
  }
  if (schema === instantSchema && text !== undefined) return inIsoForm(text);
  return text ?? refuse('text');
}

/** Mends `2030-01-31 09:00+0100`. A missing zone is never guessed. */
function inIsoForm(text: string): string {
  const [, day, minute, second = ':00', zone] = LOOSE_TIME.exec(text.trim()) ?? [];
  return zone ? `${day}T${minute}${second}${zone.toUpperCase().replace(/(\d\d)(\d\d)/, '$1:$2')}` : text;
}

function fieldsOf(mapping: Mapping, schema: z.ZodObject, path: Path, reading: Reading): object {
  for (const slip of slipsIn(mapping, schema)) reading.warnings.push(slip);
  const shape = new Map(Object.entries(schema.shape));
  const entries = [...mapping.fields].map(([name, { line, value }]) => {
    const field = shape.get(name);
    if (!field) {
      const meant = nearest(name, [...shape.keys()]);
      const mend = meant ? `Did you mean "${meant}"?` : `Its fields are ${[...shape.keys()].join(', ')}.`;
      throw faultAt(line, `${nameOf(path)} has no field ${quote(name)}. ${mend}`);
    }
    const areParameters = field === strategySchema.shape.parameters && value.kind === 'mapping';
    if (areParameters) return [name, parametersOf(value, childOf(mapping, 'name'), reading)];
    const isMisplaced = field === strategySchema.shape.parameters && (value.kind !== 'scalar' || value.value !== null);
    if (isMisplaced) throw faultAt(line, `${nameOf([...path, name])} must be a mapping of names to values.`);
    return [name, coerce(value, field, [...path, name], reading)];
  });
  return Object.fromEntries(entries);
}

function parametersOf({ fields }: Mapping, strategy: Tree | undefined, reading: Reading): Json {
  const strategyName = strategy?.kind === 'scalar' ? strategy.text : '';
  const kinds = PARAMETERS.get(strategyName);
  const absent = [...(kinds?.keys() ?? [])].filter((name) => !fields.has(name));
  const entries = [...fields].map(([name, { line, value }]) => {
    const meant = !kinds?.has(name) && nearest(name, absent);
    if (meant) reading.warnings.push(`Line ${line}: ${strategyName} ignores ${quote(name)}. Did you mean "${meant}"?`);
    return [name, freeValueOf(value, kinds?.get(name), reading)];
  });
  return Object.fromEntries(entries);
}

function freeValueOf(tree: Tree, kind: ParameterKind | undefined, reading: Reading): Json {
  if (tree.kind === 'scalar') return reading.notation === 'json' ? jsonParameter(tree, kind) : parameterOf(tree, kind);
  if (tree.kind === 'list') return tree.items.map((item) => freeValueOf(item, kind, reading));
  return Object.fromEntries(
    [...tree.fields].map(([name, { value }]) => [name, freeValueOf(value, undefined, reading)]),
  );
}

/** JSON states its types, and the engine reads `10` and `"10"` alike, so only a number such as `1.10` needs the kind. */
function jsonParameter(scalar: Scalar, kind: ParameterKind | undefined): Json {
  const { text, value } = scalar;
  if (String(value) === text) return value;
  const isTooLong = /^-?\d+$/.test(text) || !Number.isFinite(value);
  return isTooLong ? text : parameterOf(scalar, kind);
}

export function unwrapped(schema: z.core.$ZodType): z.core.$ZodType {
  const isWrapper =
    schema instanceof z.ZodOptional ||
    schema instanceof z.ZodNullable ||
    schema instanceof z.ZodDefault ||
    schema instanceof z.ZodPrefault;
  return isWrapper ? unwrapped(schema.unwrap()) : schema;
}

function nameOf(path: Path): string {
  return path.length > 0 ? toDotPath(path) : 'the file';
}
