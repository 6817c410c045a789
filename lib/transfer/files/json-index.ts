import type { Field, Fields, List, Mapping, Tree } from './tree.ts';

/** An entry's numbers: where its value starts and ends in the text, its line, and the entry that follows its own. */
const [START, END, LINE, NEXT, ENTRY_SIZE] = [0, 1, 2, 3, 4];

/**
 * Where each value of a JSON text is, in the order of the text. It holds only numbers, outside the heap: as objects,
 * the values of a 4 MB upload can take more than 256 MB.
 */
export class JsonIndex {
  #numbers = new Int32Array(4 * ENTRY_SIZE);
  #length = 0;

  constructor(readonly text: string) {}

  /** Starts an entry. Those that are opened before it is closed are inside it. */
  open(position: number, line: number): number {
    const entry = this.#length;
    if (entry === this.#numbers.length) {
      const larger = new Int32Array(entry * 4);
      larger.set(this.#numbers);
      this.#numbers = larger;
    }
    this.#length += ENTRY_SIZE;
    this.#numbers[entry + START] = position;
    this.#numbers[entry + LINE] = line;
    return entry;
  }

  close(entry: number, position: number): void {
    this.#numbers[entry + END] = position;
    this.#numbers[entry + NEXT] = this.#length;
  }

  treeAt(entry: number): Tree {
    const line = this.#read(entry + LINE);
    const first = this.text[this.#read(entry + START)];
    if (first === '[') return new JsonList(this, entry, line);
    if (first === '{') return new JsonMapping(this, entry, line);
    const text = first === '"' ? this.textAt(entry) : this.#sourceAt(entry);
    return first === '"'
      ? { kind: 'scalar', line, text, style: 'quoted', value: text }
      : { kind: 'scalar', line, text, style: 'plain', value: JSON.parse(text) };
  }

  /** Of a value in quotes. */
  textAt(entry: number): string {
    const source = this.#sourceAt(entry);
    return source.includes('\\') ? JSON.parse(source) : source.slice(1, -1);
  }

  countAt(entry: number): number {
    return (this.#read(entry + NEXT) - entry) / ENTRY_SIZE;
  }

  itemsAt(list: number): Tree[] {
    const items: Tree[] = [];
    for (let item = list + ENTRY_SIZE; item < this.#read(list + NEXT); item = this.#read(item + NEXT)) {
      items.push(this.treeAt(item));
    }
    return items;
  }

  fieldsAt(mapping: number): Fields {
    const fields = new Map<string, Field>();
    for (let name = mapping + ENTRY_SIZE; name < this.#read(mapping + NEXT); ) {
      const value = name + ENTRY_SIZE;
      fields.set(this.textAt(name), { line: this.#read(name + LINE), value: this.treeAt(value) });
      name = this.#read(value + NEXT);
    }
    return fields;
  }

  #sourceAt(entry: number): string {
    return this.text.slice(this.#read(entry + START), this.#read(entry + END));
  }

  #read(place: number): number {
    return this.#numbers[place] ?? 0;
  }
}

class JsonValue {
  constructor(
    protected readonly index: JsonIndex,
    protected readonly entry: number,
    readonly line: number,
  ) {}

  get valueCount(): number {
    return this.index.countAt(this.entry);
  }
}

class JsonList extends JsonValue implements List {
  readonly kind = 'list';

  get items(): Tree[] {
    return this.index.itemsAt(this.entry);
  }
}

class JsonMapping extends JsonValue implements Mapping {
  readonly kind = 'mapping';

  get fields(): Fields {
    return this.index.fieldsAt(this.entry);
  }
}
