import * as z from 'zod';
import { contextOf } from '../../flags/context.ts';
import { type JsonObject, jsonObjectSchema } from '../../flags/model.ts';
import { nullAsAbsent } from '../../flags/parse.ts';
import type { Context } from '../../flags/verdict.ts';

const contextSchema = jsonObjectSchema
  .refine(({ targetingKey }) => typeof (targetingKey ?? '') === 'string', {
    path: ['targetingKey'],
    error: 'must be a string',
  })
  .meta({ type: 'object', properties: { targetingKey: { type: 'string' } }, additionalProperties: true });

export const requestSchema = nullAsAbsent(z.object({ context: contextSchema.optional() })).optional();

/** `targetingKey` is the user, and stays a property for rules that name it. */
export function evaluationContextOf({ targetingKey, ...fields }: JsonObject = {}): Context {
  return targetingKey ? contextOf({ ...fields, userId: targetingKey }, { targetingKey }) : contextOf(fields);
}
