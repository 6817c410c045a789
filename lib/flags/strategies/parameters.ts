import { INSTANT_FORM, parseInstant } from '../instant.ts';
import type { JsonObject } from '../model.ts';
import { type Broken, quoteValue, type Site } from '../site.ts';

/** A parameter that is text or a number, as text. Empty if it is missing. */
export function textOf(parameters: JsonObject, name: string): string {
  const value = parameters[name];
  return typeof value === 'string' || typeof value === 'number' ? String(value) : '';
}

export function badParameter(parameters: JsonObject, name: string, form: string, site: Site): Broken {
  const given = parameters[name] === undefined ? 'but it is missing' : `not ${quoteValue(parameters[name])}`;
  return site.error(name, `"${name}" must be ${form}, ${given}`);
}

export function percentageOf(parameters: JsonObject, name: string, site: Site): number | Broken {
  const text = textOf(parameters, name).trim();
  const percentage = Number(text);
  if (text !== '' && percentage >= 0 && percentage <= 100) return percentage;
  return badParameter(parameters, name, 'a number from 0 to 100', site);
}

export function instantOf(parameters: JsonObject, name: string, site: Site): number | Broken {
  return parseInstant(textOf(parameters, name)) ?? badParameter(parameters, name, INSTANT_FORM, site);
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
