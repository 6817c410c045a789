import { isDeepStrictEqual } from 'node:util';
import * as z from 'zod';
import { type SetDocument, setDocumentSchema } from '../../model/document.ts';
import {
  type Flag,
  flagSchema,
  isJsonObject,
  type Json,
  type JsonObject,
  strategySchema,
} from '../../model/schemas.ts';
import { isPrintable, printable } from '../../printable.ts';
import { unwrapped } from './coerce.ts';
import { PARAMETERS, type ParameterKind, parameterOf } from './parameters.ts';
import { SCHEMA_FILE } from './schema.ts';
import { plainScalar } from './yaml.ts';

/** A value's YAML: what follows its name on the same line, and the lines below that, not yet indented. */
interface Written {
  inline: string;
  below?: string[];
}

/** Starts with a letter, so that no reader takes it for a number or a date, and holds nothing of YAML's syntax. */
const PLAIN = /^\p{L}(?:[\p{L}\p{M}\p{N}_./@'()+=;!?%&*,-]|[: ](?=[\p{L}\p{N}(]))*$/u;
/** Words that YAML 1.1 reads as something else. */
const RESERVED = /^(?:y|n|yes|no|on|off|true|false|null|e[+-]?\d+)$/i;
const SHORT_LIST = 80;
const LONGEST_SIMPLE_NAME = 1000;

/** A set as tidy YAML: defaults are left out, and every reader of YAML 1.1 or 1.2 gets the same values. */
export function writeYaml(document: SetDocument): string {
  const { below = [] } = declared(JSON.parse(JSON.stringify(document)), setDocumentSchema);
  const spaced = below.flatMap((line, index) => {
    const startsEntry = line.startsWith('  - ') && below[index - 1]?.startsWith(' ');
    return startsEntry || /^\S/.test(line) ? ['', line] : [line];
  });
  return `# yaml-language-server: $schema=./${SCHEMA_FILE}${spaced.join('\n')}\n`;
}

export function flagLines(flag: Flag): string[] {
  return declared(JSON.parse(JSON.stringify(flag)), flagSchema).below ?? [];
}

function declared(value: Json, wrapped: z.core.$ZodType): Written {
  const schema = unwrapped(wrapped);
  if (schema instanceof z.ZodArray && Array.isArray(value)) {
    return list(value.map((item) => declared(item, schema.element)));
  }
  if (!(schema instanceof z.ZodObject) || !isJsonObject(value)) return free(value, undefined);
  const fields = Object.entries(schema.shape).flatMap(([name, field]): [string, Written][] => {
    const given = value[name];
    if (given === undefined || isDeepStrictEqual(given, defaultOf(field))) return [];
    const areParameters = field === strategySchema.shape.parameters && isJsonObject(given);
    return [[name, areParameters ? freeFields(given, PARAMETERS.get(String(value.name))) : declared(given, field)]];
  });
  return mapping(fields);
}

function defaultOf(field: z.core.$ZodType): unknown {
  return field instanceof z.ZodDefault || field instanceof z.ZodPrefault ? field.parse(undefined) : undefined;
}

function freeFields(fields: JsonObject, kinds?: ReadonlyMap<string, ParameterKind>): Written {
  return mapping(Object.entries(fields).map(([name, value]) => [name, free(value, kinds?.get(name))]));
}

function free(value: Json, kind: ParameterKind | undefined): Written {
  if (Array.isArray(value)) return list(value.map((item) => free(item, kind)));
  if (isJsonObject(value)) return freeFields(value);
  // A parameter that is stored in another type than its usual one gets a tag, so that it is read back as it is.
  if (typeof value === 'string') {
    const isUsual = parameterOf({ kind: 'scalar', line: 0, text: value, style: 'quoted', value }, kind) === value;
    return isUsual ? (block(value) ?? { inline: text(value) }) : { inline: `!!str ${text(value)}` };
  }
  const written = String(value);
  // YAML 1.1 needs a point before an exponent.
  if (typeof value === 'number' && written.includes('e')) {
    return { inline: `!!float ${written.replace(/^(-?\d)e/, '$1.0e')}` };
  }
  if (parameterOf(plainScalar(written, 0), kind) === value) return { inline: written };
  return { inline: `!!${typeof value === 'boolean' ? 'bool' : Number.isInteger(value) ? 'int' : 'float'} ${written}` };
}

function text(value: string): string {
  const isPlain = value.length < LONGEST_SIMPLE_NAME && PLAIN.test(value) && !RESERVED.test(value);
  return isPlain ? value : printable(JSON.stringify(value));
}

/** Scripts and long descriptions keep their lines, unless an editor that trims spaces would change them. */
function block(value: string): Written | undefined {
  const lines = value.replace(/\n$/, '').split('\n');
  const isTidy = lines.every((line) => isPrintable(line) && !/\s$/.test(line));
  if (lines.length < 2 || !isTidy || !/^\S/.test(value) || lines.at(-1) === '') return undefined;
  return { inline: value.endsWith('\n') ? '|' : '|-', below: lines };
}

function list(items: Written[]): Written {
  const inline = `[${items.map((item) => item.inline).join(', ')}]`;
  const fitsOneLine = items.every((item) => !item.below && !/^[^"].*[,:?]/.test(item.inline));
  if (fitsOneLine && inline.length <= SHORT_LIST) return { inline };
  const below = items.flatMap((item) => {
    const [first, ...rest] = item.inline ? [item.inline, ...(item.below ?? [])] : (item.below ?? []);
    return [`- ${first}`, ...rest.map(indented)];
  });
  return { inline: '', below };
}

function mapping(fields: [string, Written][]): Written {
  if (fields.length === 0) return { inline: '{}' };
  const below = fields.flatMap(([name, { inline, below: lines = [] }]) => {
    const written = text(name);
    const value = inline ? `: ${inline}` : ':';
    const head = written.length < LONGEST_SIMPLE_NAME ? [written + value] : [`? ${written}`, value];
    return [...head, ...lines.map(indented)];
  });
  return { inline: '', below };
}

function indented(line: string): string {
  return line && `  ${line}`;
}
