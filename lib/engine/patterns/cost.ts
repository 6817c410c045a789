/** What a pattern costs, told from its text alone: finding out by trying is what must be avoided. */
export interface PatternCost {
  /** About how many instructions its program has. Compiling, and matching a character, cost something for each. */
  size: number;
  /** What parsing it costs, in steps of about a nanosecond. */
  parseSteps: number;
}

/** What matching one character costs at worst, for each instruction. */
export const MATCH_STEPS = 25;

const CHARACTER_STEPS = 2000;
const UNICODE_CLASS_STEPS = 100_000;
/** To ignore case, RE2 goes through a range letter by letter, up to the last one that has a case. */
const FOLD_STEPS = 70;
const LAST_CASED = 0x1e943;

const QUOTED = /\\Q(.*?)(?:\\E|$)/s;
const ESCAPE = /\\[pPx]\{\^?\w*\}|\\[pP]\w|\\./gs;
const CLASS = /\[\^?\]?(?:\[:\^?\w+:\]|\\.|[^\]\\])*\]?/s;
/** With its lowest and its highest count. */
const REPEAT = /\{(?:(\d+),)?(\d+),?\}/;

const anyOf = (...parts: RegExp[]): RegExp => new RegExp(parts.map(({ source }) => source).join('|'), 'gs');
const PIECE = anyOf(QUOTED, /(\(\?[imsU-]*\))/, ESCAPE, CLASS, REPEAT, /./);
const SLOW_PART = anyOf(/(\(\?[imsU-]*[:)])/, QUOTED, ESCAPE, CLASS);
const RANGE_END = /-(?:\\x\{([\da-f]+)\}|([^\0-\xff]))/giu;

/** The pieces of a pattern once its counted repeats are written out, and how many of them that adds. */
function expand(source: string, copies: (least: number, most: number) => number): { size: number; added: number } {
  const groupStarts: number[] = [];
  let [size, last, added] = [0, 0, 0];
  for (const [piece, quoted, flags, least, most] of source.matchAll(PIECE)) {
    // A repeat after one of these applies to what stands before it.
    if (flags || quoted === '') continue;
    const growth =
      most === undefined ? (quoted?.length ?? 1) : last * Math.max(0, copies(Number(least ?? most), Number(most)) - 1);
    if (piece === '(') groupStarts.push(size);
    size += growth;
    if (most === undefined) last = piece === ')' ? size - (groupStarts.pop() ?? 0) : 1;
    else added += growth;
  }
  return { size, added };
}

export function repeatedPieces(source: string): number {
  return expand(source, (_least, most) => most).added;
}

export function measurePattern(source: string, ignoresCase: boolean): PatternCost {
  // A copy that is optional takes a second instruction, to skip it.
  const { size } = expand(source, (least, most) => Math.max(most, 2 * most - least));
  let parseSteps = source.length * CHARACTER_STEPS + (source.match(/\\p/gi)?.length ?? 0) * UNICODE_CLASS_STEPS;
  if (ignoresCase || /\(\?[msU]*i/.test(source)) {
    for (const [, hex, letter] of source.matchAll(RANGE_END)) {
      parseSteps += Math.min(LAST_CASED, letter?.codePointAt(0) ?? Number.parseInt(hex ?? '0', 16)) * FOLD_STEPS;
    }
  }
  return { size, parseSteps };
}

/**
 * A pattern that has the same errors as `source`, without the two things that are slow to parse: it minds case, and
 * names each Unicode class once.
 */
export function quickToParse(source: string): string {
  const named = new Set<string>();
  const namedOnce = (escaped: string): string =>
    /^\\p/i.test(escaped) && named.size === named.add(escaped).size ? '\\d' : escaped;
  return source.replace(SLOW_PART, (part, flags) => {
    if (flags) return part.replaceAll('i', 's');
    return part.startsWith('\\Q') ? part : part.replace(ESCAPE, namedOnce);
  });
}
