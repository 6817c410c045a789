import type { Json, JsonObject } from '../model/schemas.ts';
import type { Context } from './verdict.ts';

/** Reads a flat context: a field is a property unless the engine knows it by name. `properties` win over such fields. */
export function toContext(fields: JsonObject, properties?: JsonObject): Context {
  const { userId, sessionId, remoteAddress, environment, appName, ...others } = fields;
  return {
    userId: fieldText(userId),
    sessionId: fieldText(sessionId),
    remoteAddress: fieldText(remoteAddress),
    environment: fieldText(environment),
    appName: fieldText(appName),
    properties: { ...others, ...properties },
  };
}

/** Apps often hold an id as a number. */
export function fieldText(value: Json | undefined): string | undefined {
  return value === undefined || typeof value === 'object' ? undefined : String(value);
}
