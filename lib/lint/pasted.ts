import { quote } from '../refusal.ts';
import type { Mistake } from './mistake.ts';
import { hasHiddenCharacters, hiddenCharacters } from './names.ts';

/** An item in quotes, where those take up all of it, or else whatever stands before the next separator. */
const ITEM =
  /(?:"((?:[^"\r\n]|"")*)"|'([^'\r\n]*)'|“([^“”\r\n]*)”|‘([^‘’\r\n]*)’) *(?=[,;\t\r\n]|$)|[^,;\s][^,;\t\r\n]*/g;

/** A single quote needs its partner, since a name such as 's-Hertogenbosch starts with one. */
const QUOTED = /^\[?\s*(?:["“]|['‘].*['’]\]?$)/s;

/**
 * The items of a list that was pasted from a spreadsheet, an e-mail or code. Commas, semicolons, tabs and line ends
 * part them, except inside quotes, which come off.
 */
export function splitPasted(text: string): string[] {
  const list = text.trim().replace(/^\[(\s*["'].*)\]$/s, '$1');
  return [...list.matchAll(ITEM)]
    .map(([whole, double, ...others]) => double?.replaceAll('""', '"') ?? others.find(Boolean) ?? whole)
    .map((item) => item.trim())
    .filter((item) => item !== '' && !/^(''|“”|‘’)$/.test(item));
}

/** What the items of a list are, and how to tell that one of them is really several. */
export interface ItemKind {
  noun: string;
  isJoined(item: string): boolean;
  /** Quotes may be just what the rule looks for. */
  mayBeQuoted?: boolean;
}

const hasBreak = (item: string): boolean => /[\t\r\n]/.test(item);

/** `cn=staff,dc=example` is one name in a directory. */
const hasSeparator = (item: string): boolean => /[,;]/.test(item) && !item.includes('=');

export function idKind(noun: string): ItemKind {
  return {
    noun,
    isJoined: (item) => hasBreak(item) || hasSeparator(item) || (item.includes(' ') && !item.includes('=')),
  };
}

/** A phrase with one comma, such as "Korea, Republic of", passes for one value. */
export const WHOLE_VALUE: ItemKind = {
  noun: 'value',
  isJoined(item) {
    if (hasBreak(item) || !hasSeparator(item)) return hasBreak(item);
    const pieces = item.split(/[,;]/);
    return pieces.length > 2 || pieces.every((piece) => !piece.trim().includes(' '));
  },
};

/** Part of a text may well hold separators, as ",admin," and "(KHTML, like Gecko)" do. */
export const PART_OF_VALUE: ItemKind = {
  noun: 'value',
  mayBeQuoted: true,
  isJoined: (item) => hasBreak(item) || (hasSeparator(item) && /^[^\s,;()]+(?:[,;] ?[^\s,;()]+)+$/.test(item)),
};

/** Names one item for each kind of mistake: the last, since that is where a list usually grows. */
export function lintItems(items: readonly string[], path: string, kind: ItemKind): Mistake[] {
  const odd = items.filter((item) => !/^[\w.:@+/-]*$/.test(item));
  const hidden = odd.findLast(hasHiddenCharacters);
  const joined = odd.findLast((item) => kind.isJoined(item.trim()));
  const quoted = kind.mayBeQuoted ? undefined : odd.findLast((item) => QUOTED.test(item));
  const pasted = (message: string): Mistake => ({ code: 'pasted_list', path, message });

  const mistakes = hidden === undefined ? [] : [hiddenCharacters(path, hidden)];
  if (joined !== undefined) {
    mistakes.push(pasted(`${quote(joined)} is one ${kind.noun}; if it is several, make each an item of the list`));
  }
  if (quoted !== undefined && quoted !== joined) {
    mistakes.push(pasted(`the quotes in ${quote(quoted)} count as part of the ${kind.noun}; take them off`));
  }
  return mistakes;
}
