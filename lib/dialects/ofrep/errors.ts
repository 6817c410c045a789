import * as z from 'zod';
import type { Call } from '../../http/call.ts';
import { Reply } from '../../http/reply.ts';
import type { ErrorShape } from '../../http/route.ts';
import type { Refusal } from '../../refusal.ts';

const errorCodeSchema = z.enum(['PARSE_ERROR', 'INVALID_CONTEXT', 'FLAG_NOT_FOUND', 'GENERAL']);

export const failureSchema = z.object({ key: z.string(), errorCode: errorCodeSchema, errorDetails: z.string() });

/** By our own code. A missing set is GENERAL: it is no news about the flag. */
const ERROR_CODES = new Map<string, z.output<typeof errorCodeSchema>>([
  ['invalid_json', 'PARSE_ERROR'],
  ['invalid_encoding', 'PARSE_ERROR'],
  ['invalid_payload', 'PARSE_ERROR'],
  ['invalid_request', 'INVALID_CONTEXT'],
  ['nesting_limit', 'INVALID_CONTEXT'],
  ['context_size_limit', 'INVALID_CONTEXT'],
  ['context_work_limit', 'INVALID_CONTEXT'],
  ['flag_not_found', 'FLAG_NOT_FOUND'],
]);

export function failureOf({ code, message }: Refusal): Omit<z.output<typeof failureSchema>, 'key'> {
  return { errorCode: ERROR_CODES.get(code) ?? 'GENERAL', errorDetails: message };
}

/** OFREP's error, with our stable `code` beside it. A bulk request's has no `key`. */
export const ofrepErrors: ErrorShape = {
  schema: failureSchema.partial({ key: true }).extend({ code: z.string() }).meta({ title: 'OfrepError' }),
  render: (refusal, call) =>
    Reply.json({ key: keyOf(call), ...failureOf(refusal), code: refusal.code }, { status: refusal.status }),
};

function keyOf(call: Call): string | undefined {
  const raw = call.event.pathParameters?.key;
  try {
    return raw && decodeURIComponent(raw);
  } catch {
    return raw;
  }
}
