import type { JsonObject } from './schemas.ts';

/** A parameter that is text or a number, as text. Empty if it is missing. */
export function textOf(parameters: JsonObject, name: string): string {
  const value = parameters[name];
  return typeof value === 'string' || typeof value === 'number' ? String(value) : '';
}

/** Text with commas, or a list. As in Unleash's Node SDK, only the spaces that touch a comma are dropped. */
export function listOf(parameters: JsonObject, name: string): string[] {
  const value = parameters[name];
  if (Array.isArray(value)) return value.filter((item) => typeof item !== 'object').map(String);
  return textOf(parameters, name)
    .split(',')
    .map((item, index) => (index > 0 ? item.trimStart() : item))
    .map((item, index, items) => (index < items.length - 1 ? item.trimEnd() : item))
    .filter((item) => item !== '');
}
