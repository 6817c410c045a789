import { parseInstant } from './instant.ts';

// How the text in rules and contexts is read. The console imports this file.

/** The name by which a dependency asks for a parent that is on and has no variant. */
export const NO_VARIANT = 'disabled';

const DECIMAL = /^[+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:e[+-]?\d+)?$/i;

/** A number in a context. Stricter than `Number`, to which "" is 0 and "0x10" is 16. */
export function parseDecimal(text: string): number | undefined {
  const number = Number(text);
  return Number.isFinite(number) && DECIMAL.test(text.trim()) ? number : undefined;
}

/** A number in a rule, where whatever `Number` reads counts, as in Unleash's Node SDK. Blank text does not. */
export function parseRuleNumber(text: string): number | undefined {
  const number = Number(text);
  return text.trim() === '' || Number.isNaN(number) ? undefined : number;
}

/** A time with its zone, or a date, which stands for its midnight in UTC. */
export function parseDate(text: string): number | undefined {
  return parseInstant(/^[\d-]{10}$/.test(text) ? `${text}T00:00Z` : text);
}

/** A constraint's `values` as Unleash cleans them: it drops the empty ones, and then trims. */
export function cleanValues(values: readonly string[]): string[] {
  return values.filter((value) => value !== '').map((value) => value.trim());
}

/** Undefined for text that is not JSON. */
export function parseJsonText(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return undefined;
  }
}

/** Whether text is a JSON object or array. */
export function holdsStructure(text: string): boolean {
  const value = parseJsonText(text);
  return typeof value === 'object' && value !== null;
}
