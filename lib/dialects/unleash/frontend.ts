import * as z from 'zod';
import { NO_VARIANT, toContext, toProperties } from '../../engine/index.ts';
import { VerdictList } from '../../http/verdict-list.ts';
import { nullAsAbsent, optionalText } from '../../model/parse.ts';
import { isJsonObject, type JsonObject, jsonObjectSchema, payloadSchema } from '../../model/schemas.ts';

export const frontendQuerySchema = z.object({
  userId: optionalText,
  sessionId: optionalText,
  remoteAddress: optionalText,
  environment: optionalText,
  appName: optionalText,
});

const wireContextSchema = frontendQuerySchema.extend({ properties: jsonObjectSchema.optional() }).loose();

/** A field of another name counts as a property. */
const contextSchema = nullAsAbsent(wireContextSchema).transform(({ properties, ...fields }) =>
  toContext(jsonObjectSchema.parse(fields), properties),
);

/** A body with no `context` is the context. Either may name its user as OFREP does. */
function withContext(body: unknown): unknown {
  if (!isJsonObject(body)) return body;
  const context = body.context ?? body;
  const isNamedSo = isJsonObject(context) && typeof context.targetingKey === 'string';
  return { context: isNamedSo ? { ...context, userId: context.userId ?? context.targetingKey } : context };
}

export const frontendRequestSchema = z
  .preprocess(withContext, z.object({ context: contextSchema.optional() }))
  .optional();

/** Reads `properties[plan]=pro`, and a bare `plan=pro`, which yields to it. A repeated one is a list, with or without `[]`. */
export function parseProperties(query: Readonly<Record<string, string[]>> | null): JsonObject {
  const bare: [string, string][] = [];
  const bracketed: [string, string][] = [];
  for (const [given, values] of Object.entries(query ?? {})) {
    const name = given.replace(/(?<=.)\[\]$/, '');
    for (const value of values) {
      if (name.startsWith('properties[') && name.endsWith(']')) bracketed.push([name.slice(11, -1), value]);
      else if (!Object.hasOwn(frontendQuerySchema.shape, name)) bare.push([name, value]);
    }
  }
  return { ...toProperties(bare), ...toProperties(bracketed) };
}

const toggleSchema = z.object({
  name: z.string(),
  enabled: z.literal(true),
  variant: z.object({
    name: z.string(),
    enabled: z.boolean(),
    payload: payloadSchema.optional(),
    feature_enabled: z.literal(true),
    featureEnabled: z.literal(true),
  }),
  impressionData: z.boolean(),
});

export const frontendSchema = z.object({ toggles: z.array(toggleSchema) }).meta({ title: 'FrontendToggles' });

/** The flags that are on, each with its variant. */
export const frontendToggles = new VerdictList('toggles', ({ name, on, variant }, { definition }) => {
  if (!on) return undefined;
  return JSON.stringify({
    name,
    enabled: true,
    variant: {
      name: variant?.name ?? NO_VARIANT,
      enabled: variant !== undefined,
      payload: variant?.payload,
      feature_enabled: true,
      featureEnabled: true,
    },
    impressionData: definition.impressionData,
  } satisfies z.output<typeof toggleSchema>);
});
