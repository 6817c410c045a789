import * as z from 'zod';
import { type Json, type JsonObject, jsonObjectSchema } from '../../flags/model.ts';
import type { Context } from '../../flags/verdict.ts';
import { nullAsAbsent } from '../../parse.ts';

const contextSchema = jsonObjectSchema
  .refine(({ targetingKey }) => typeof (targetingKey ?? '') === 'string', {
    path: ['targetingKey'],
    error: 'must be a string',
  })
  .meta({ type: 'object', properties: { targetingKey: { type: 'string' } }, additionalProperties: true });

export const requestSchema = nullAsAbsent(z.object({ context: contextSchema.optional() })).optional();

/** OpenFeature's context is flat: a field is a property unless the engine knows it by name. */
export function contextOf(fields: JsonObject = {}): Context {
  const { targetingKey, userId, sessionId, remoteAddress, environment, appName, ...others } = fields;
  return {
    userId: textOf(targetingKey) || textOf(userId),
    sessionId: textOf(sessionId),
    remoteAddress: textOf(remoteAddress),
    environment: textOf(environment),
    appName: textOf(appName),
    properties: targetingKey ? { ...others, targetingKey } : others,
  };
}

function textOf(value: Json | undefined): string | undefined {
  return typeof value === 'string' || typeof value === 'number' ? String(value) : undefined;
}
