import * as z from 'zod';
import type { Context } from '../../engine/index.ts';
import { toContext } from '../../engine/index.ts';
import { isJsonObject, type JsonObject, jsonObjectSchema } from '../../model/schemas.ts';

const contextSchema = jsonObjectSchema
  .refine(({ targetingKey }) => typeof (targetingKey ?? '') === 'string', {
    path: ['targetingKey'],
    error: 'must be a string',
  })
  .meta({ type: 'object', properties: { targetingKey: { type: 'string' } }, additionalProperties: true });

/** A body with no `context` is the context. */
export const requestSchema = z
  .preprocess(
    (body) => (isJsonObject(body) ? { context: body.context ?? body } : body),
    z.object({ context: contextSchema.optional() }),
  )
  .optional();

/** `targetingKey` is the user, and stays a property for rules that name it. */
export function toEvaluationContext({ targetingKey, ...fields }: JsonObject = {}): Context {
  return targetingKey ? toContext({ ...fields, userId: targetingKey }, { targetingKey }) : toContext(fields);
}
