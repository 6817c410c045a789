import { isDeepStrictEqual } from 'node:util';
import type * as z from 'zod';
import { LIMITS } from '../../model/limits.ts';
import { checkNesting, parse } from '../../model/parse.ts';
import { fileJson } from '../../model/size.ts';
import { quote, Refusal } from '../../refusal.ts';
import { checkValueCount } from '../../transfer/files/counts.ts';
import { detectFormat, wrongFormat } from '../../transfer/files/formats.ts';
import { readJson, toJson } from '../../transfer/files/json.ts';
import { atLine, type Places } from '../../transfer/files/line-numbers.ts';
import { faultAt, type Tree } from '../../transfer/files/tree.ts';

/** One object of a file, and the line on which it starts. */
export interface Entry<T> {
  line: number;
  value: T;
}

export function toNdjson(values: readonly object[]): string {
  return values.map((value) => `${fileJson(value)}\n`).join('');
}

/** Reads objects in a row: one a line, pretty-printed, or in a JSON array. An exact repeat counts once. */
export function readNdjson<T extends { id: string }>(
  text: string,
  schema: z.ZodType<T>,
  kind: 'flag' | 'script',
): Entry<T>[] {
  const subject = kind === 'flag' ? 'feature' : 'global script';
  const entries = new Map<string, Entry<T> & { source: string }>();
  const sources = new Set<string>();
  for (const { line, value: source } of objectsIn(text)) {
    if (sources.has(source)) continue;
    sources.add(source);
    const tree = readJson(source, line);
    if (entries.size === 0) checkFormat(tree);
    checkValueCount(kind, tree);
    const json = toJson(tree);
    atLine(line, () => {
      checkNesting(json, subject);
      const value = parse(schema, json, subject);
      const first = entries.get(value.id);
      if (!first) entries.set(value.id, { line, value, source });
      else if (!isDeepStrictEqual(toJson(readJson(first.source)), json)) {
        throw new Refusal(400, 'duplicate_id', `${quote(value.id)} is on line ${first.line} too. Keep one of the two.`);
      }
      if (entries.size > LIMITS.setFlags) {
        throw new Refusal(413, 'upload_limit', `The file is past the limit of ${LIMITS.setFlags} ids.`);
      }
    });
  }
  return [...entries.values()].map(({ line, value }) => ({ line, value }));
}

/** Notes the line of each entry, for what an edit has to say of it. */
export function addPlaces(places: Places, kind: 'flag' | 'script', entries: readonly Entry<{ id: string }>[]): Places {
  for (const { line, value } of entries) places.add({ kind, name: value.id }, line);
  return places;
}

function checkFormat(first: Tree): void {
  const format = detectFormat(first);
  if (format === 'guidon' || format === 'unleash' || format === 'flipper') {
    throw wrongFormat(first.line, format, 'Use guidon import for it.', 'unknown_format');
  }
}

/** Finds where each object starts and ends. What is inside is left to the JSON parser. */
function* objectsIn(file: string): Generator<Entry<string>> {
  // Blanking the brackets of an enclosing array keeps every line where it is.
  const lines = file.replace(/\r\n?/g, '\n').trimEnd();
  const text = lines.trimStart().startsWith('[') && lines.endsWith(']') ? lines.replace('[', ' ').slice(0, -1) : lines;
  let line = 1;
  let depth = 0;
  let start = { line, index: 0 };
  let inString = false;

  for (let index = 0; index < text.length; index++) {
    const character = text.charAt(index);
    if (inString) {
      if (character === '\n') throw malformed(line, 'A string is not closed. Inside one, write a line break as \\n.');
      if (character === '\\' && text[index + 1] !== '\n') index++;
      else if (character === '"') inString = false;
    } else if (character === '\n') {
      line++;
    } else if (character === '{') {
      if (depth++ === 0) start = { line, index };
    } else if (depth === 0) {
      if (/[\s,]/.test(character)) continue;
      const [found = ''] = text.slice(index, index + 40).split('\n');
      throw malformed(line, `Expected a JSON object, which starts with "{", and found ${quote(found)}.`);
    } else if (character === '"') {
      inString = true;
    } else if (character === '}' && --depth === 0) {
      yield { line: start.line, value: text.slice(start.index, index + 1) };
    }
  }
  if (depth > 0) throw malformed(start.line, 'The object that starts here is never closed with "}".');
}

function malformed(line: number, message: string): Refusal {
  return faultAt(line, message, 'invalid_json');
}
