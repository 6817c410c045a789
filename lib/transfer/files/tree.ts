import type { Code } from '../../codes/index.ts';
import { LIMITS } from '../../model/limits.ts';
import { quote, Refusal } from '../../refusal.ts';

/** A file's values as they were written, each with its line, before anything decides what they mean. */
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
  items: Tree[];
}

export interface Mapping {
  kind: 'mapping';
  line: number;
  fields: Map<string, Field>;
}

export interface Field {
  /** Of its name. */
  line: number;
  value: Tree;
}

export function faultAt(line: number, cause: string, code: Code = 'invalid_file'): Refusal {
  return new Refusal(400, code, `Line ${line}: ${cause}`);
}

/** Most readers let the last of two fields win, which hides a bad merge. */
export function addField({ fields }: Mapping, name: string, field: Field): void {
  const first = fields.get(name);
  if (first) throw faultAt(field.line, `${quote(name)} is given twice, first on line ${first.line}. Keep one.`);
  fields.set(name, field);
}

/** A bound on recursion, with room to spare: the limit itself is checked on the values. */
export function checkDepth(depth: number, line: number): void {
  if (depth > 2 * LIMITS.nesting) {
    throw faultAt(line, `this is past the nesting limit of ${LIMITS.nesting} levels.`, 'nesting_limit');
  }
}

export function childOf(tree: Tree | undefined, step: PropertyKey): Tree | undefined {
  if (tree?.kind === 'list') return tree.items[Number(step)];
  return tree?.kind === 'mapping' ? tree.fields.get(String(step))?.value : undefined;
}

/** The line of the value at `path`, or of the nearest thing around it that the file has. */
export function lineOf(tree: Tree, [step, ...rest]: readonly PropertyKey[]): number {
  const child = step === undefined ? undefined : childOf(tree, step);
  return child ? lineOf(child, rest) : tree.line;
}

export function lineAt(text: string, position: number): number {
  return text.slice(0, position).split(/\r\n?|\n/).length;
}
