import { INSTANT_FORM, parseInstant } from '../../model/instant.ts';
import { textOf } from '../../model/parameters.ts';
import type { JsonObject } from '../../model/schemas.ts';
import { type Broken, type Diagnostics, quoteValue } from '../diagnostics.ts';

export function badParameter(parameters: JsonObject, name: string, form: string, diagnostics: Diagnostics): Broken {
  const given = parameters[name] === undefined ? 'but it is missing' : `not ${quoteValue(parameters[name])}`;
  return diagnostics.error(name, `"${name}" must be ${form}, ${given}`);
}

export function readPercentage(parameters: JsonObject, name: string, diagnostics: Diagnostics): number | Broken {
  const text = textOf(parameters, name).trim();
  const percentage = Number(text);
  if (text !== '' && percentage >= 0 && percentage <= 100) return percentage;
  return badParameter(parameters, name, 'a number from 0 to 100', diagnostics);
}

export function instantOf(parameters: JsonObject, name: string, diagnostics: Diagnostics): number | Broken {
  return parseInstant(textOf(parameters, name)) ?? badParameter(parameters, name, INSTANT_FORM, diagnostics);
}
