import type * as z from 'zod';
import type { Subject } from '../../finding.ts';
import { quote, Refusal } from '../../refusal.ts';
import { readAs } from './coerce.ts';
import { checkCounts } from './counts.ts';
import { WHOLE_FILE } from './line-numbers.ts';
import { Cursor, type Reading } from './reading.ts';
import { type Fields, FileFault, fieldsOf, itemsOf, type Mapping, type Tree, textOf } from './tree.ts';

/** An item of one of a file's lists. */
export interface Row<T> {
  value: T;
  tree: Tree;
  cursor: Cursor;
}

/** The lists whose items are subjects of warnings, and the field that names each. */
const SUBJECTS: Readonly<Record<string, [Subject['kind'], string]>> = {
  features: ['flag', 'name'],
  segments: ['segment', 'name'],
  scripts: ['script', 'id'],
};

/** A file that is a mapping of lists. Their items are read one at a time, so that work stops at the first fault. */
export class Lists<Shape extends z.ZodRawShape> {
  /** The file with each list empty. It tells which lists the file has. */
  readonly outline: z.output<z.ZodObject<Shape>>;
  readonly #fields: Fields;

  constructor(
    schema: z.ZodObject<Shape>,
    file: Mapping,
    readonly reading: Reading,
  ) {
    this.#fields = file.fields;
    reading.places.add(WHOLE_FILE, file);
    checkCounts(this.#fields);
    const fields = new Map(this.#fields);
    for (const [name, { line, value }] of fields) {
      if (value.kind !== 'list' || !Object.hasOwn(schema.shape, name)) continue;
      fields.set(name, { line, value: { kind: 'list', line: value.line, items: [] } });
    }
    this.outline = readAs(schema, { kind: 'mapping', line: file.line, fields }, new Cursor(reading));
  }

  *rows<Schema extends z.ZodType>(list: keyof Shape & string, schema: Schema): Generator<Row<z.output<Schema>>> {
    const [kind, nameField = ''] = SUBJECTS[list] ?? [];
    for (const [index, tree] of itemsOf(this.#fields.get(list)?.value).entries()) {
      const name = kind && textOf(fieldsOf(tree), nameField);
      const subject = kind && name ? { kind, name } : undefined;
      if (subject) this.reading.places.add(subject, tree);
      const cursor = new Cursor(this.reading, [list, index], subject, subject && 2);
      yield { value: readAs(schema, tree, cursor), tree, cursor };
    }
  }

  /** The values of a list in which no two may have one key. `finish` may add to each, or warn of it. */
  distinct<Schema extends z.ZodType>(
    list: keyof Shape & string,
    schema: Schema,
    keyOf: (value: z.output<Schema>) => string,
    finish?: (row: Row<z.output<Schema>>) => void,
  ): z.output<Schema>[] {
    const places = new Map<string, number>();
    return Array.from(this.rows(list, schema), (row, index) => {
      const key = keyOf(row.value);
      const first = places.get(key);
      if (first !== undefined) {
        const about = { subject: WHOLE_FILE, path: row.cursor.name };
        const refusal = new Refusal(400, 'duplicate_name', describeDuplicate(list, key, first, index), about);
        throw new FileFault(row.tree.line, refusal);
      }
      places.set(key, index);
      finish?.(row);
      return row.value;
    });
  }
}

export function describeDuplicate(list: string, key: string, first: number, second: number): string {
  const [a, b] = [`${list}[${first}]`, `${list}[${second}]`];
  return `${b}: ${quote(key)} is already at ${a}. Join ${a} and ${b}, or rename one.`;
}
