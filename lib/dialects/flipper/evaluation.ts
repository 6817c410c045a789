import * as z from 'zod';
import type { Verdict } from '../../engine/index.ts';
import { toContext, toProperties } from '../../engine/index.ts';
import { nullAsAbsent, optionalText } from '../../model/parse.ts';
import { instantSchema, jsonObjectSchema } from '../../model/schemas.ts';

const attributeSchema = z.object({ name: z.string(), value: z.string() }).meta({ title: 'Attribute' });

const wireContextSchema = z
  .looseObject({
    userId: optionalText,
    sessionId: optionalText,
    remoteAddress: optionalText,
    environment: optionalText,
    appName: optionalText,
    properties: jsonObjectSchema.optional(),
    /** The same as `properties`, for generated SDKs, which cannot send a map. A repeated name is a list. */
    attributes: z.array(attributeSchema).optional(),
  })
  .meta({ title: 'EvaluationContext' });

/** A field of another name counts as a property. */
export const contextSchema = nullAsAbsent(wireContextSchema).transform(({ properties, attributes = [], ...fields }) => {
  const listed = toProperties(attributes.map(({ name, value }) => [name, value]));
  return toContext(jsonObjectSchema.parse(fields), { ...listed, ...properties });
});

/** Generated SDKs drop an empty body, and send a time that is not set as an empty one. */
export const evaluationRequestSchema = nullAsAbsent(
  z
    .strictObject({
      context: contextSchema.optional(),
      at: z.preprocess((at) => (at === '' ? undefined : at), instantSchema.optional()).optional(),
    })
    .meta({ title: 'EvaluationRequest' }),
).optional();

const payloadSchema = z.object({ type: z.string(), value: z.string() }).meta({ title: 'Payload' });
const variantSchema = z.object({ name: z.string(), payload: payloadSchema.optional() }).meta({ title: 'Variant' });
const activeFeatureSchema = z
  .object({ name: z.string(), version: z.int().optional(), variant: variantSchema.optional() })
  .meta({ title: 'Feature' });

export const evaluationSchema = z
  .object({ revision: z.int(), features: z.array(activeFeatureSchema) })
  .meta({ title: 'Evaluation' });

export const featureListSchema = z.object({ features: z.array(z.string()) }).meta({ title: 'FeatureList' });

export function toEvaluation(revision: number, verdicts: readonly Verdict[]): z.output<typeof evaluationSchema> {
  const features = verdicts.filter(({ on }) => on).map(({ name, version, variant }) => ({ name, version, variant }));
  return { revision, features };
}

export function toFeatureList(verdicts: readonly Verdict[]): z.output<typeof featureListSchema> {
  const features: string[] = [];
  for (const { name, on } of verdicts) if (on) features.push(name);
  return { features };
}
