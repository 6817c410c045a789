import { LIMITS } from '../../model/limits.ts';
import type { Json } from '../../model/schemas.ts';
import { quote } from '../../refusal.ts';
import { JsonIndex } from './json-index.ts';
import { checkDepth, type FileFault, faultAt, givenTwice, lineAt, type Tree } from './tree.ts';

const WORD = /[^\s,:[\]{}"]+/y;
const LITERAL = /(?:true|false|null|-?(?:0|[1-9]\d*)(?:\.\d+)?(?:[eE][+-]?\d+)?)(?![^\s,:[\]{}"])/y;
// biome-ignore lint/suspicious/noControlCharactersInRegex: JSON allows none of them in text.
const SIMPLE_TEXT = /"[^"\\\x00-\x1f]*"/y;
/** The fields that hold text in Izanami's files. */
const TEXT_FIELDS = /^(?:id|name|description|customers|ref)$/;
/** The longest list that a set can hold is a segment's values, at four bytes each. */
const MOST_ITEMS = LIMITS.segmentBytes / 4;

/** Reads JSON values that stand in a row. Unlike `JSON.parse`, it knows lines, and refuses a field given twice. */
export function readJsonValues(text: string, firstLine = 1): Tree[] {
  const scanner = new JsonScanner(text, firstLine);
  const values: Tree[] = [];
  while (scanner.next() !== undefined) {
    const tree = scanner.index.treeAt(scanner.value(1));
    checkLength(values.push(tree), tree.line);
  }
  return values;
}

export function readJson(text: string, firstLine = 1): Tree {
  const [value, second] = readJsonValues(text, firstLine);
  if (!value) throw notJson(1, 'the file is empty.');
  if (second) throw secondValue(second.line);
  return value;
}

export function secondValue(line: number): FileFault {
  return notJson(line, 'a second JSON value starts here. A file holds one set.');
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

/** Checks the syntax, and notes where each value is. */
class JsonScanner {
  readonly index: JsonIndex;
  #position = 0;
  #line: number;

  constructor(
    readonly text: string,
    firstLine: number,
  ) {
    this.index = new JsonIndex(text);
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

  /** Gives the value's entry in the index. */
  value(depth: number): number {
    const first = this.next();
    const entry = this.index.open(this.#position, this.#line);
    if (first === '{' || first === '[') checkDepth(depth, this.#line);
    if (first === '{') this.#mapping(depth);
    else if (first === '[') this.#each(']', () => this.value(depth + 1));
    else if (first === '"') this.#string();
    else if (!this.#skip(LITERAL)) throw this.#expected('text in double quotes, a number, true, false or null');
    this.index.close(entry, this.#position);
    return entry;
  }

  #mapping(depth: number): void {
    const lines = new Map<string, number>();
    this.#each('}', () => {
      if (this.next() !== '"') throw this.#expected('a name in double quotes');
      const line = this.#line;
      const name = this.index.textAt(this.value(depth));
      if (!this.#take(':')) throw this.#expected('":"');
      const first = lines.get(name);
      if (first !== undefined) throw givenTwice(name, line, first);
      lines.set(name, line);
      this.value(depth + 1);
    });
  }

  #each(closer: string, readItem: () => void): void {
    const firstLine = this.#line;
    this.#position++;
    if (this.#take(closer)) return;
    for (let count = 1; ; count++) {
      checkLength(count, firstLine);
      readItem();
      if (this.#take(closer)) return;
      if (!this.#take(',')) throw this.#expected(`"," or "${closer}"`);
      const line = this.#line;
      if (this.next() === closer) throw notJson(line, `JSON allows no comma before "${closer}". Remove it.`);
    }
  }

  #string(): void {
    if (this.#skip(SIMPLE_TEXT)) return;
    const start = this.#position;
    let end = start + 1;
    while (end < this.text.length && this.text[end] !== '"') end += this.text[end] === '\\' ? 2 : 1;
    this.#position = end + 1;
    try {
      JSON.parse(this.text.slice(start, end + 1));
    } catch {
      throw notJson(this.#line, 'this JSON text lacks its closing quote, or holds a tab or a bad \\ escape.');
    }
  }

  #skip(pattern: RegExp): boolean {
    pattern.lastIndex = this.#position;
    const isThere = pattern.test(this.text);
    if (isThere) this.#position = pattern.lastIndex;
    return isThere;
  }

  #take(character: string): boolean {
    const isThere = this.next() === character;
    if (isThere) this.#position++;
    return isThere;
  }

  #expected(wanted: string): FileFault {
    WORD.lastIndex = this.#position;
    const word = WORD.exec(this.text)?.[0] ?? this.text[this.#position] ?? '';
    if (word === '') return notJson(lineAt(this.text, this.text.trimEnd().length), 'the JSON is cut short here.');
    if (/^(?:\/[/*]|#)/.test(word)) return notJson(this.#line, 'JSON allows no comments. Remove this one.');
    const unseen = /^[\s\p{C}]/u.test(word) && `the unseen character U+${codeOf(word)}`;
    return notJson(this.#line, `JSON needs ${wanted} here, not ${unseen || quote(word)}.`);
  }
}

function checkLength(count: number, line: number): void {
  if (count <= MOST_ITEMS) return;
  throw faultAt(line, `this has more than ${MOST_ITEMS} items, which no set can hold. Split it.`, 'upload_limit');
}

function notJson(line: number, cause: string): FileFault {
  return faultAt(line, cause, 'invalid_json');
}

function codeOf(text: string): string {
  return text.charCodeAt(0).toString(16).toUpperCase().padStart(4, '0');
}
