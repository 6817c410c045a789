import type { Json } from '../../model/schemas.ts';
import { quote, type Refusal } from '../../refusal.ts';
import { addField, checkDepth, faultAt, type List, lineAt, type Mapping, type Scalar, type Tree } from './tree.ts';

const WORD = /[^\s,:[\]{}"]+/y;
const LITERAL = /^(?:true|false|null|-?(?:0|[1-9]\d*)(?:\.\d+)?(?:[eE][+-]?\d+)?)$/;
/** The fields that hold text in Unleash's files, Izanami's and ours. */
const TEXT_FIELDS =
  /^(?:id|name|description|project|feature|featureName|tagValue|values?|variants|customers|ref|groupId|salt|userIds|userIdList)$/;

/** Reads JSON values that stand in a row. Unlike `JSON.parse`, it knows lines, and refuses a field given twice. */
export function readJsonValues(text: string, firstLine = 1): Tree[] {
  const reader = new JsonReader(text, firstLine);
  const values: Tree[] = [];
  while (reader.next() !== undefined) values.push(reader.value(1));
  return values;
}

export function readJson(text: string, firstLine = 1): Tree {
  return onlyValue(readJsonValues(text, firstLine));
}

export function onlyValue([value, second]: Tree[]): Tree {
  if (!value) throw notJson(1, 'the file is empty.');
  if (second) throw notJson(second.line, 'a second JSON value starts here. A file holds one set.');
  return value;
}

/** As `JSON.parse` gives it, but a name or an id that was written as `1.10` or `1e3` keeps those characters. */
export function toJson(tree: Tree, field = ''): Json {
  if (tree.kind === 'list') return tree.items.map((item) => toJson(item, field));
  if (tree.kind === 'mapping') {
    return Object.fromEntries([...tree.fields].map(([name, { value }]) => [name, toJson(value, name)]));
  }
  const isAltered = typeof tree.value === 'number' && String(tree.value) !== tree.text;
  return isAltered && TEXT_FIELDS.test(field) ? tree.text : tree.value;
}

class JsonReader {
  #position = 0;
  #line: number;

  constructor(
    readonly text: string,
    firstLine: number,
  ) {
    this.#line = firstLine;
  }

  /** Skips white space, and shows the character after it. */
  next(): string | undefined {
    for (; ; this.#position++) {
      const character = this.text[this.#position];
      if (character === '\n' || (character === '\r' && this.text[this.#position + 1] !== '\n')) this.#line++;
      else if (character !== ' ' && character !== '\t' && character !== '\r') return character;
    }
  }

  value(depth: number): Tree {
    const first = this.next();
    if (first === '"') return this.#string();
    if (first !== '{' && first !== '[') return this.#literal();
    checkDepth(depth, this.#line);
    return first === '{' ? this.#mapping(depth) : this.#list(depth);
  }

  #mapping(depth: number): Mapping {
    const mapping: Mapping = { kind: 'mapping', line: this.#line, fields: new Map() };
    this.#each('}', () => {
      if (this.next() !== '"') throw this.#expected('a name in double quotes');
      const { text, line } = this.#string();
      if (!this.#take(':')) throw this.#expected('":"');
      addField(mapping, text, { line, value: this.value(depth + 1) });
    });
    return mapping;
  }

  #list(depth: number): List {
    const list: List = { kind: 'list', line: this.#line, items: [] };
    this.#each(']', () => list.items.push(this.value(depth + 1)));
    return list;
  }

  #each(closer: string, readItem: () => void): void {
    this.#position++;
    if (this.#take(closer)) return;
    for (;;) {
      readItem();
      if (this.#take(closer)) return;
      if (!this.#take(',')) throw this.#expected(`"," or "${closer}"`);
      const line = this.#line;
      if (this.next() === closer) throw notJson(line, `JSON allows no comma before "${closer}". Remove it.`);
    }
  }

  #string(): Scalar {
    const start = this.#position;
    let end = start + 1;
    while (end < this.text.length && this.text[end] !== '"') end += this.text[end] === '\\' ? 2 : 1;
    this.#position = end + 1;
    try {
      const text: string = JSON.parse(this.text.slice(start, end + 1));
      return { kind: 'scalar', line: this.#line, text, style: 'quoted', value: text };
    } catch {
      throw notJson(this.#line, 'this JSON text lacks its closing quote, or holds a tab or a bad \\ escape.');
    }
  }

  #literal(): Scalar {
    const text = this.#word();
    if (!LITERAL.test(text)) throw this.#expected('text in double quotes, a number, true, false or null');
    this.#position += text.length;
    return { kind: 'scalar', line: this.#line, text, style: 'plain', value: JSON.parse(text) };
  }

  #take(character: string): boolean {
    const isThere = this.next() === character;
    if (isThere) this.#position++;
    return isThere;
  }

  #word(): string {
    WORD.lastIndex = this.#position;
    return WORD.exec(this.text)?.[0] ?? this.text[this.#position] ?? '';
  }

  #expected(wanted: string): Refusal {
    const word = this.#word();
    if (word === '') return notJson(lineAt(this.text, this.text.trimEnd().length), 'the JSON is cut short here.');
    if (/^(?:\/[/*]|#)/.test(word)) return notJson(this.#line, 'JSON allows no comments. Remove this one.');
    const unseen = /^[\s\p{C}]/u.test(word) && `the unseen character U+${codeOf(word)}`;
    return notJson(this.#line, `JSON needs ${wanted} here, not ${unseen || quote(word)}.`);
  }
}

function notJson(line: number, cause: string): Refusal {
  return faultAt(line, cause, 'invalid_json');
}

function codeOf(text: string): string {
  return text.charCodeAt(0).toString(16).toUpperCase().padStart(4, '0');
}
