import type { Code } from '../../codes/index.ts';
import { LIMITS } from '../../model/limits.ts';
import { quote, Refusal } from '../../refusal.ts';

/**
 * A file's values as they were written, each with its line, before anything decides what they mean. `items` and
 * `fields` may be worked out at each use, so that a large file is never in memory as objects all at once.
 */
export type Tree = Scalar | List | Mapping;

export interface Scalar {
  kind: 'scalar';
  line: number;
  text: string;
  /** `plain` has no quotes. `exact` has a YAML tag, such as `!!str`, that settles its type. */
  style: 'plain' | 'quoted' | 'exact';
  /** What the notation alone makes of it. */
  value: string | number | boolean | null;
}

export interface List {
  kind: 'list';
  line: number;
  readonly items: readonly Tree[];
  /** What `countValues` gives, if that is known without a walk. */
  readonly valueCount?: number;
}

export interface Mapping {
  kind: 'mapping';
  line: number;
  readonly fields: Fields;
  readonly valueCount?: number;
}

export type Fields = ReadonlyMap<string, Field>;

export interface Field {
  /** Of its name. */
  line: number;
  value: Tree;
}

/** The steps from a value to one inside it: the names of fields, and places in lists. */
export type Path = readonly PropertyKey[];

/** A refusal whose cause is on one line of a file. */
export class FileFault extends Refusal {
  constructor(
    readonly line: number,
    /** The same, without the line. */
    readonly refusal: Refusal,
  ) {
    const { status, code, message, subject, path, cause } = refusal;
    super(status, code, `Line ${line}: ${message}`, { subject, path, cause });
  }
}

export function faultAt(line: number, cause: string, code: Code = 'invalid_file'): FileFault {
  return new FileFault(line, new Refusal(code === 'upload_limit' ? 413 : 400, code, cause));
}

/** Most readers let the last of two fields win, which hides a bad merge. */
export function givenTwice(name: string, line: number, firstLine: number): FileFault {
  return faultAt(line, `${quote(name)} is given twice, first on line ${firstLine}. Keep one.`);
}

/** A bound on recursion, with room to spare: the limit itself is checked on the values. */
export function checkDepth(depth: number, line: number): void {
  if (depth > 2 * LIMITS.nesting) {
    throw faultAt(line, `this is past the nesting limit of ${LIMITS.nesting} levels.`, 'nesting_limit');
  }
}

export function fieldsOf(tree: Tree | undefined): Fields {
  return tree?.kind === 'mapping' ? tree.fields : new Map();
}

export function itemsOf(tree: Tree | undefined): readonly Tree[] {
  return tree?.kind === 'list' ? tree.items : [];
}

export function childOf(tree: Tree | undefined, step: PropertyKey): Tree | undefined {
  return tree?.kind === 'list' ? tree.items[Number(step)] : fieldsOf(tree).get(String(step))?.value;
}

/** The tree itself, and every value and field name inside it. */
export function countValues(tree: Tree): number {
  if (tree.kind === 'scalar') return 1;
  if (tree.valueCount !== undefined) return tree.valueCount;
  if (tree.kind === 'list') return tree.items.reduce((count, item) => count + countValues(item), 1);
  return [...tree.fields.values()].reduce((count, { value }) => count + 1 + countValues(value), 1);
}

export function isNull(tree: Tree): boolean {
  return tree.kind === 'scalar' && tree.value === null;
}

/** YAML's `name:` with nothing after it, as when the lines below it have been commented out. */
export function isBlank(tree: Tree): boolean {
  return tree.kind === 'scalar' && tree.value === null && tree.text === '';
}

/** The field's value, unless it is absent or null. */
export function given(fields: Fields, name: string): Tree | undefined {
  const value = fields.get(name)?.value;
  return value && !isNull(value) ? value : undefined;
}

export function textOf(fields: Fields, name: string): string {
  const value = fields.get(name)?.value;
  return value?.kind === 'scalar' ? value.text : '';
}

export function lineAt(text: string, position: number): number {
  return text.slice(0, position).split(/\r\n?|\n/).length;
}
