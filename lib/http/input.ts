import * as z from 'zod';
import { contextTooLarge, formatBytes, LIMITS } from '../model/limits.ts';
import { invalid, parse, parseJson, tryParse } from '../model/parse.ts';
import { Refusal } from '../refusal.ts';
import { abridgeJson } from './abridge-json.ts';
import type { GatewayEvent } from './gateway-event.ts';

/** A body of more characters than this could hold more faults than there is time to gather. */
const LONG_BODY = 64 * 1024;
/** Stops at the first value of a wrong type, as zod's own `validate` does, which gives neither value nor fault. */
const UNTIL_FAULT: z.core.ParseContextInternal<z.core.$ZodIssue> = { abortEarly: true };

/** `true` or `false` in a query, and their usual other spellings. */
export const queryBoolean = z.stringbool({ error: 'must be true or false' });

/** Generated SDKs send an optional parameter that is not set as an empty one. */
export function parseQuery<Schema extends z.ZodType>(event: GatewayEvent, schema: Schema): z.output<Schema> {
  const given: Record<string, string> = {};
  const query = event.queryStringParameters;
  for (const name in query) if (query[name]) given[name] = query[name];
  return parse(schema, given, 'query');
}

export function checkBodySize({ body }: GatewayEvent, limit: number = LIMITS.bodyBytes): void {
  if (body && Buffer.byteLength(body) > limit) {
    throw new Refusal(413, 'body_size_limit', `The body is past the limit of ${formatBytes(limit)}.`);
  }
}

export function checkContextBody({ body }: GatewayEvent): void {
  if (body && Buffer.byteLength(body) > LIMITS.contextBodyBytes) throw contextTooLarge();
}

export function parseBody<Schema extends z.ZodType>(
  event: GatewayEvent,
  schema: Schema,
  isFile: boolean,
): z.output<Schema> {
  const text = (event.body ?? '').replace(/^\ufeff/, '');
  if (text.slice(0, 8).includes('\0')) {
    throw new Refusal(400, 'invalid_encoding', 'Line 1: the body is UTF-16 or binary. Save it as UTF-8.');
  }
  if (isFile) return parse(schema, checkDecoded(text), 'body');
  if (text.trim() === '') return parse(schema, undefined, 'body: it is empty');
  return text.length > LONG_BODY ? parseLongBody(text, schema) : parse(schema, parseJson(text, 'body'), 'body');
}

function parseLongBody<Schema extends z.ZodType>(text: string, schema: Schema): z.output<Schema> {
  const abridged = abridgeJson(text);
  if (abridged !== undefined) {
    // Unknown fields are the last faults to be found, so all are gathered where there cannot be many.
    const options = abridged.length > LIMITS.bodyBytes / 4 ? UNTIL_FAULT : undefined;
    const { error } = tryParse(schema, parseJson(abridged, 'body'), 'body', options);
    // What was left out could mend any other fault, but for the limits, which are thrown.
    const unknown = error?.issues.filter(({ code }) => code === 'unrecognized_keys') ?? [];
    if (unknown.length > 0) throw invalid(new z.ZodError(unknown), 'body');
  }

  const parsed = tryParse(schema, parseJson(text, 'body'), 'body', UNTIL_FAULT);
  if (parsed.success) return parsed.data;
  throw invalid(parsed.error, 'body');
}

/** API Gateway decodes every body as UTF-8, and leaves U+FFFD where a file was in another encoding. */
function checkDecoded(text: string): string {
  const position = text.indexOf('\ufffd');
  if (position === -1) return text;
  const line = text.slice(0, position).split('\n').length;
  throw new Refusal(400, 'invalid_encoding', `Line ${line} holds bytes that are not UTF-8. Save the file as UTF-8.`);
}
