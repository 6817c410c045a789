import { many } from '../transfer/large-files.ts';

const MARK = '<the flood>';

const short = (index: number) => index.toString(36);
const filled = (bytes: number, item: (index: number) => string) =>
  many(Math.floor(bytes / (item(1_000_000).length + 1)), item);

export const listOf = (item: string) => (bytes: number) => `[${filled(bytes, () => item)}]`;
export const fieldsOf = (value: string) => (bytes: number) =>
  `{${filled(bytes, (index) => `"${short(index)}":${value}`)}}`;
export const textOf = (part: string) => (bytes: number) => `"${part.repeat(bytes / part.length)}"`;

/** A body as JSON of nearly `bytes`, most of it in the field at `path`, such as `strategies.0.constraints`. */
export function flooded(body: unknown, path: string, flood: (bytes: number) => string, bytes: number) {
  const put = (value, [key, ...rest]: string[]) =>
    key ? Object.assign(Array.isArray(value) ? [] : {}, value, { [key]: put(value?.[key], rest) }) : MARK;
  const frame = JSON.stringify(put(body, path.split('.')));
  return frame.replace(`"${MARK}"`, () => flood(bytes - frame.length));
}

/** Each way to fill a body through one of its fields: with tiny items, with copies of its own, or with text. */
export function* floodsOf(value: unknown, path = '') {
  if (typeof value === 'string') yield [path, 'text', textOf('a,')];
  if (typeof value !== 'object' || value === null) return;
  const isList = Array.isArray(value);
  const entries = Object.entries(value).slice(0, isList ? 1 : undefined);
  const items = isList ? ['{}', '1', JSON.stringify(entries[0]?.[1] ?? '')] : ['{}'];
  for (const item of items) yield [path, item.slice(0, 20), (isList ? listOf : fieldsOf)(item)];
  for (const [key, child] of entries) yield* floodsOf(child, path ? `${path}.${key}` : key);
}
