// Our engine and the SDKs for Node and Go read patterns as RE2 does. Rust's `regex` has another syntax, and to it `\d`
// and `\w` go beyond ASCII. This file rewrites a valid RE2 pattern in what the two have in common.

export interface SdkPattern {
  text: string;
  matchesEmpty: boolean;
}

/** Rust refuses a pattern that nests or compiles past its limits. These keep well inside them. */
const MOST_DEPTH = 50;
const MOST_COST = 5000;
const UNICODE_CLASS_COST = 60;

const ESCAPE = String.raw`\\(?:x\{\w+\}|x\w\w|[pP]\{[^}]*\}|[pP].|0[0-7]{0,2}|[1-7][0-7]{1,2}|.)`;
const MEMBER = String.raw`\[:\^?[a-z]+:\]|${ESCAPE}`;
const COUNT = String.raw`(?:0|[1-9]\d*)`;
const PIECE = new RegExp(
  [
    String.raw`\\Q(?<quoted>.*?)(?:\\E|$)`,
    String.raw`\[(?<negated>\^?)(?<members>\]?(?:${MEMBER}|[^\]\\])*)\]`,
    String.raw`(?<repeat>[*+?]|\{(?<least>${COUNT})(?:,(?<most>${COUNT})?)?\})\??`,
    String.raw`\((?:\?P?<\w+>|\?(?<flags>[imsU-]*)(?<flagsEnd>[:)]))?`,
    ESCAPE,
    '.',
  ].join('|'),
  'gsu',
);
const CLASS_ITEM = new RegExp(
  String.raw`(?<set>\[:\^?[a-z]+:\]|\\[dswDSW]|\\[pP](?:\{[^}]*\}|.))|(?<from>${ESCAPE}|.)(?:-(?<to>${ESCAPE}|.))?`,
  'gsu',
);
const SHARED_UNICODE_CLASS =
  /^\\[pP](?:[LMNPSZ]|\{(?:[LMNPSZ][a-z]?|Latin|Greek|Cyrillic|Arabic|Hebrew|Han|Hiragana|Katakana|Hangul|Thai)\})$/;

const ASCII_CLASSES = new Map([
  ['\\d', '0-9'],
  ['\\w', '0-9A-Za-z_'],
  ['\\s', '\\t\\n\\f\\r '],
  ['\\D', '[:^digit:]'],
  ['\\W', '[:^word:]'],
  ['\\S', '\\x00-\\x08\\x0b\\x0e-\\x1f!-\\x{10ffff}'],
]);

/** A part of a pattern. `cost` is about the number of characters that it stands for once its repeats are written out. */
interface Part extends SdkPattern {
  cost: number;
}

/** A group's alternatives, each a row of parts. */
type Branches = Part[][];

class Unshared extends Error {}

/** Nothing if the pattern has no form that all SDKs read alike. */
export function sdkPattern(pattern: string): SdkPattern | undefined {
  try {
    const whole = rewrite(pattern);
    return whole.cost <= MOST_COST && pattern.isWellFormed() ? whole : undefined;
  } catch (error) {
    if (error instanceof Unshared) return undefined;
    throw error;
  }
}

function rewrite(pattern: string): Part {
  const outer: { opening: string; branches: Branches }[] = [];
  let branches: Branches = [[]];
  for (const { 0: piece, groups = {} } of pattern.matchAll(PIECE)) {
    const { quoted, negated, members, repeat, least, most, flags, flagsEnd } = groups;
    const row = branches.at(-1) ?? [];
    if (flags !== undefined && (/(.).*\1/.test(flags) || piece === '(?)')) throw new Unshared();
    if (quoted !== undefined) row.push(...[...quoted].map((each) => consuming(literal(each))));
    else if (members !== undefined) row.push(consuming(`[${negated}${members.replace(CLASS_ITEM, classItem)}]`));
    else if (repeat !== undefined) row.push(repeated(row.pop(), piece, least, most));
    else if (flagsEnd === ')') row.push({ text: piece, matchesEmpty: true, cost: 0 });
    else if (piece === '|') branches.push([]);
    else if (piece.startsWith('(')) {
      if (outer.push({ opening: flagsEnd ? piece : '(', branches }) > MOST_DEPTH) throw new Unshared();
      branches = [[]];
    } else if (piece === ')') {
      const inner = joined(branches);
      const { opening = '(', branches: around = [] } = outer.pop() ?? {};
      branches = around;
      branches.at(-1)?.push({ ...inner, text: `${opening}${inner.text})`, cost: inner.cost + 1 });
    } else row.push(atom(piece));
  }
  return joined(branches);
}

function joined(branches: Branches): Part {
  return {
    text: branches.map((row) => row.map(({ text }) => text).join('')).join('|'),
    matchesEmpty: branches.some((row) => row.every(({ matchesEmpty }) => matchesEmpty)),
    cost: branches.flat().reduce((total, { cost }) => total + cost, 0),
  };
}

function repeated(part: Part | undefined, repeat: string, least?: string, most?: string): Part {
  // Flags cost nothing, and Rust cannot repeat them. Two repeats in a row had an empty `\Q\E` between them.
  if (!part?.cost || /(?<!\\)[*+?]$|(?<!\\[pPx]?)\{[\d,]+\}$/.test(part.text)) throw new Unshared();
  return {
    text: part.text + repeat,
    matchesEmpty: part.matchesEmpty || /^[*?]/.test(repeat) || least === '0',
    cost: part.cost * Math.max(1, Number(most ?? least ?? 1)),
  };
}

function atom(piece: string): Part {
  if (/^(?:[$^]|\\[AzB])$/.test(piece)) return { text: piece, matchesEmpty: true, cost: 1 };
  if (piece === '.' || piece === '\\b') return consuming(piece);
  if (ASCII_CLASSES.has(piece)) return consuming(`[${namedSet(piece)}]`);
  return consuming(/^\\[pP]/.test(piece) ? namedSet(piece) : character(piece));
}

function consuming(text: string): Part {
  return { text, matchesEmpty: false, cost: 1 + UNICODE_CLASS_COST * (text.match(/\\[pP]/g)?.length ?? 0) };
}

function classItem(_item: string, set: string | undefined, from: string, to: string | undefined): string {
  if (set !== undefined) return namedSet(set);
  // In Rust, `&&`, `--` and `~~` work on sets, and a class that starts with a colon may be a named one.
  const member = (piece: string): string =>
    character(piece)
      .replace(/^[&~-]$/, '\\$&')
      .replace(/^:$/, '\\x3a');
  return to === undefined ? member(from) : `${member(from)}-${member(to)}`;
}

function namedSet(name: string): string {
  if (/^\\[pP]/.test(name) && !SHARED_UNICODE_CLASS.test(name)) throw new Unshared();
  return ASCII_CLASSES.get(name) ?? name;
}

/** One character, written plainly or as an escape. */
function character(piece: string): string {
  if (!piece.startsWith('\\')) return literal(piece);
  if (/^\\[0-7]/.test(piece)) return `\\x{${Number.parseInt(piece.slice(1), 8).toString(16)}}`;
  if (/^\\x\{0*d[89a-f]\w\w\}$/i.test(piece) || /^\\[^\Wafnrtvx_]/.test(piece)) throw new Unshared();
  return /^\\[a-z]/.test(piece) ? piece : literal(piece.slice(1));
}

function literal(text: string): string {
  return text === '\\' ? '\\x5c' : text.replace(/[$()*+.?[\]^{|}]/, '\\$&');
}
