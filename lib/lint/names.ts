import { once } from '../once.ts';
import { quote } from '../refusal.ts';
import type { Mistake } from './mistake.ts';

/** Joiners, variation selectors and marks of direction are not among them: emoji and some scripts need those. */
const UNSEEN = /[\u00ad\u200b\u2060\ufeff]/;
const IGNORED = /[\s\p{Default_Ignorable_Code_Point}]/gu;

/** Equal for names that differ only by spaces, case or characters that cannot be seen. */
export function looksOf(name: string): string {
  return (/^[!-~]*$/.test(name) ? name : name.normalize().replace(IGNORED, '')).toLowerCase();
}

export function hasHiddenCharacters(text: string): boolean {
  return text !== text.trim() || UNSEEN.test(text);
}

/** Quotes text with whatever cannot be seen in it spelt out. */
export function reveal(text: string): string {
  const spell = (unit: string): string => `\\u${unit.charCodeAt(0).toString(16).padStart(4, '0')}`;
  return quote(text).replace(IGNORED, (found) => (found === ' ' ? found : found.split('').map(spell).join('')));
}

export function hiddenCharacters(path: string, text: string): Mistake {
  const message = `${reveal(text)} has a space at its edge or a character that cannot be seen; take that out`;
  return { code: 'hidden_characters', path, message };
}

/** Two names for each look are enough to find one that is not the name in hand. */
export type NameIndex = ReadonlyMap<string, readonly string[]>;

export function indexNames(names: Iterable<string>): NameIndex {
  const index = new Map<string, string[]>();
  for (const name of names) {
    const looks = looksOf(name);
    const known = index.get(looks);
    if (!known) index.set(looks, [name]);
    else if (known.length === 1 && known[0] !== name) known.push(name);
  }
  return index;
}

export const liveNames = once((entities: ReadonlyMap<string, { name: string; archived?: boolean }>) =>
  indexNames([...entities.values()].filter(({ archived }) => !archived).map(({ name }) => name)),
);

export function lintName(name: string, kind: string, others?: NameIndex): Mistake[] {
  const twin = others?.get(looksOf(name))?.find((other) => other !== name);
  if (twin === undefined) return hasHiddenCharacters(name) ? [hiddenCharacters('name', name)] : [];
  const cause = `${reveal(name)} differs from the ${kind} ${reveal(twin)} only by spaces, case or unseen characters`;
  return [
    { code: 'lookalike_name', path: 'name', message: `${cause}; keep one, or give them clearly different names` },
  ];
}
