import type { JsonObject } from './schemas.ts';

/** A parameter that is text or a number, as text. Empty if it is missing. */
export function textOf(parameters: JsonObject, name: string): string {
  const value = parameters[name];
  return typeof value === 'string' || typeof value === 'number' ? String(value) : '';
}

/** Text with commas, whose items are trimmed, or a list, whose items are taken as they are. */
export function listOf(parameters: JsonObject, name: string): string[] {
  const value = parameters[name];
  if (Array.isArray(value)) return value.filter((item) => typeof item !== 'object').map(String);
  return textOf(parameters, name)
    .split(',')
    .map((item) => item.trim())
    .filter((item) => item !== '');
}
