import { LIMITS } from '../model/limits.ts';

/** More fields than anything that is stored can have. */
const MOST_FIELDS = 60_000;

/**
 * JSON without an object's fields past the first 60,000, and without what is inside a value that is nested too deeply.
 * Nothing if it has neither. V8 takes a quarter of a second for each look at an object of 400,000 fields, and the
 * start of one is enough to refuse it.
 */
export function abridgeJson(json: string): string | undefined {
  /** The commas so far in each object and list that is open. A list's do not count. */
  const open: number[] = [];
  const kept: string[] = [];
  let commas = Number.NaN;
  let keptFrom = 0;
  /** The depth of the value whose rest is being left out. */
  let cutDepth: number | undefined;

  const cutFrom = (at: number): void => {
    if (cutDepth !== undefined) return;
    kept.push(json.slice(keptFrom, at));
    cutDepth = open.length;
  };

  for (let at = 0; at < json.length; at++) {
    const character = json[at];
    if (character === '"') {
      for (at++; at < json.length && json[at] !== '"'; at++) if (json[at] === '\\') at++;
    } else if (character === '{' || character === '[') {
      open.push(commas);
      commas = character === '{' ? 0 : Number.NaN;
      if (open.length > LIMITS.nesting) cutFrom(at + 1);
    } else if (character === '}' || character === ']') {
      if (open.length === cutDepth) [keptFrom, cutDepth] = [at, undefined];
      commas = open.pop() ?? Number.NaN;
    } else if (character === ',' && ++commas === MOST_FIELDS) {
      cutFrom(at);
    }
  }
  return kept.length > 0 && cutDepth === undefined ? kept.join('') + json.slice(keptFrom) : undefined;
}
