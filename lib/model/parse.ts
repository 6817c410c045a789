import * as z from 'zod';
// Not `z.core`, which would pull every locale of zod into the bundles.
import { toDotPath } from 'zod/v4/core';
import type { Subject } from '../finding.ts';
import { messageOf, Refusal } from '../refusal.ts';
import { LIMITS } from './limits.ts';
import { isJsonObject, nameSchema } from './schemas.ts';

const ISSUES_SHOWN = 5;

/** Parses a value, or refuses it with each field that is wrong. `subject` says what it is: "body", "line 3". */
export function parse<Schema extends z.ZodType>(
  schema: Schema,
  value: unknown,
  subject: string,
  about?: Subject,
): z.output<Schema> {
  const parsed = tryParse(schema, value, subject);
  if (parsed.success) return parsed.data;
  throw invalid(parsed.error, subject, about);
}

/** The refusal of a value in which a schema found these faults. */
export function invalid(error: z.ZodError, subject: string, about?: Subject): Refusal {
  const { issues } = error;
  const shown = issues.slice(0, ISSUES_SHOWN).map(({ path, message }) => {
    const field = path.length > 0 ? `${toDotPath(path)}: ` : '';
    return `${field}${message}`.slice(0, 500);
  });
  const more = issues.length > ISSUES_SHOWN ? `; and ${issues.length - ISSUES_SHOWN} more` : '';
  const options = { cause: error, subject: about, path: toDotPath(issues[0]?.path ?? []) };
  return new Refusal(400, 'invalid_request', `Invalid ${subject}. ${shown.join('; ')}${more}`, options);
}

/** `safeParse` for input of any size: zod overflows the stack when it gathers some 100,000 issues. */
export function tryParse<Schema extends z.ZodType>(
  schema: Schema,
  value: unknown,
  subject: string,
  options?: Parameters<Schema['safeParse']>[1],
): z.ZodSafeParseResult<z.output<Schema>> {
  try {
    return schema.safeParse(value, options);
  } catch (cause) {
    if (!(cause instanceof RangeError && cause.message.includes('call stack'))) throw cause;
    const message = `Invalid ${subject}. It has too many wrong fields to list. Send a small part of it to see them.`;
    throw new Refusal(400, 'invalid_request', message, { cause });
  }
}

/** Parses JSON from a caller, within the nesting limit. */
export function parseJson(text: string, subject: string): unknown {
  let value: unknown;
  try {
    value = JSON.parse(text);
  } catch (cause) {
    throw new Refusal(400, 'invalid_json', `The ${subject} is not JSON: ${messageOf(cause)}`, { cause });
  }
  checkNesting(value, subject);
  return value;
}

/** Also refuses a number such as 1e999, which would be stored as null. */
export function checkNesting(value: unknown, subject: string, limit: number = LIMITS.nesting): void {
  const visit = (node: unknown, depth: number): void => {
    if (typeof node === 'number' && !Number.isFinite(node)) {
      throw new Refusal(400, 'invalid_json', `The ${subject} holds a number that is too large. Send it as a string.`);
    }
    if (typeof node !== 'object' || node === null) return;
    if (depth > limit) {
      throw new Refusal(400, 'nesting_limit', `The ${subject} is past the nesting limit of ${limit} levels.`);
    }
    if (Array.isArray(node)) for (const item of node) visit(item, depth + 1);
    else for (const key of Object.keys(node)) visit((node as Record<string, unknown>)[key], depth + 1);
  };
  visit(value, 1);
}

/** A JSON object whose keys are names of flags, parsed into a Map: `z.record` would drop a key named `__proto__`. */
export function byFlagName<Value extends z.ZodType>(value: Value): z.ZodType<Map<string, z.output<Value>>> {
  const toMap = (input: unknown): unknown => {
    if (!isJsonObject(input)) return input;
    if (Object.keys(input).length <= LIMITS.setFlags) return new Map(Object.entries(input));
    const message = `The body names more than a set's limit of ${LIMITS.setFlags} flags. Split them between sets.`;
    throw new Refusal(413, 'set_flags_limit', message);
  };
  return z.preprocess(toMap, z.map(nameSchema, value, 'must be an object'));
}

/** Apps often hold a user's id as a number, which a query would have turned into text. */
export const optionalText = z
  .preprocess((value) => (typeof value === 'number' ? String(value) : value), z.string())
  .optional();

/** An object schema that reads null as absent, which is how many clients send a field that is not set. */
export function nullAsAbsent<Schema extends z.ZodType>(schema: Schema): z.ZodType<z.output<Schema>> {
  const dropNulls = (input: unknown): unknown =>
    isJsonObject(input) ? Object.fromEntries(Object.entries(input).filter(([, value]) => value !== null)) : input;
  return z.preprocess(dropNulls, schema);
}
