import * as z from 'zod';

export type Json = string | number | boolean | null | Json[] | JsonObject;
export type JsonObject = { [key: string]: Json };

export function isJsonObject(value: unknown): value is JsonObject {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

/** Any JSON object, passed through as it is: `z.record` would drop a key named `__proto__`. */
export const jsonObjectSchema = z.custom<JsonObject>(isJsonObject, 'must be an object').meta({ type: 'object' });

/** Static routes that sit beside `{name}` in a path, and the two names that URLs resolve away. */
const RESERVED_NAMES = ['.', '..', 'validate', '_checks', '_copy'];

/** A name that travels as one part of a URL path: a flag's, a script's, a tag type's. */
export const nameSchema = z
  .string()
  .refine((name) => name !== '' && name.length <= 400 && [...name].length <= 200, 'must be 1 to 200 characters long')
  .refine((name) => !/[/\p{Cc}\p{Cs}]/u.test(name), 'must not hold "/", a control character or a broken character')
  .refine((name) => !RESERVED_NAMES.includes(name), `must not be one of ${RESERVED_NAMES.join(' ')}`);

export const instantSchema = z.iso.datetime({
  offset: true,
  error: 'must be an ISO 8601 time with its zone, such as 2030-01-31T09:00:00Z',
});

/** The operator is any text, so that an import can keep a rule that the engine cannot evaluate. */
export const constraintSchema = z.strictObject({
  contextName: z.string(),
  operator: z.string(),
  values: z.array(z.string()).optional(),
  value: z.string().optional(),
  inverted: z.boolean().optional(),
  caseInsensitive: z.boolean().optional(),
});

export const payloadSchema = z.strictObject({ type: z.string(), value: z.string() });

export const variantSchema = z.strictObject({
  name: z.string().min(1),
  weight: z.int().min(0).max(1_000_000),
  weightType: z.string().optional(),
  stickiness: z.string().optional(),
  payload: payloadSchema.optional(),
  overrides: z.array(z.strictObject({ contextName: z.string(), values: z.array(z.string()) })).optional(),
});

const shareSchema = z.number().min(0).max(100);

export const rampStepSchema = z.strictObject({
  percentage: shareSchema,
  /** The first instant at which it holds. */
  at: instantSchema,
  /** It is not taken, whatever the time. */
  paused: z.boolean().optional(),
  title: z.string().optional(),
});

/** Steps by which a strategy's percentage grows. The strategy's own is where they start, and where an abort ends. */
export const rampSchema = z.strictObject({
  steps: z.array(rampStepSchema).min(1),
  /** The flag was off when the ramp began, with its rollout at this percentage. */
  wasOffAt: z.int().min(0).max(100).optional(),
});

export const strategySchema = z.strictObject({
  name: z.string().min(1),
  title: z.string().optional(),
  disabled: z.boolean().optional(),
  parameters: jsonObjectSchema.default(() => ({})),
  constraints: z.array(constraintSchema).default(() => []),
  segments: z.array(z.int()).default(() => []),
  variants: z.array(variantSchema).default(() => []),
  ramp: rampSchema.optional(),
});

export const dependencySchema = z.strictObject({
  feature: z.string(),
  enabled: z.boolean().optional(),
  variants: z.array(z.string()).optional(),
});

export const tagSchema = z.strictObject({ type: nameSchema, value: z.string().min(1).max(200) });

export const requestToggleSchema = z
  .strictObject({ versions: z.int().min(1).max(1_000_000), defaultVersion: z.int().min(1), overridable: z.boolean() })
  .refine((toggle) => toggle.defaultVersion <= toggle.versions, {
    path: ['defaultVersion'],
    error: 'must not be above versions',
  });

/** Parsing gives the stored form: every default filled in, and at least one strategy. */
export const flagSchema = z.strictObject({
  name: nameSchema,
  description: z.string().default(''),
  type: z.string().min(1).default('release'),
  project: z.string().min(1).default('default'),
  enabled: z.boolean().default(false),
  stale: z.boolean().default(false),
  impressionData: z.boolean().default(false),
  archived: z.boolean().default(false),
  strategies: z
    .array(strategySchema)
    .overwrite((strategies) => (strategies.length > 0 ? strategies : [newStrategy('default')]))
    .prefault([]),
  variants: z.array(variantSchema).default(() => []),
  dependencies: z.array(dependencySchema).default(() => []),
  tags: z.array(tagSchema).default(() => []),
  expiresAt: instantSchema.optional(),
  valueType: z.enum(['boolean', 'string', 'number', 'object']).optional(),
  requestToggle: requestToggleSchema.optional(),
});

export const segmentSchema = z.strictObject({
  id: z.int().min(0),
  name: z.string().min(1).max(200),
  description: z.string().default(''),
  /** Null when an import named the segment but did not carry its rules: it then matches nobody. */
  constraints: z.array(constraintSchema).nullable(),
});

export const tagTypeSchema = z.strictObject({
  name: nameSchema,
  description: z.string().default(''),
  icon: z.string().optional(),
  color: z.string().optional(),
});

export const scriptSourceSchema = z.strictObject({
  type: z.enum(['javascript', 'kotlin', 'scala']),
  script: z.string(),
});

export const globalScriptSchema = z.strictObject({
  id: nameSchema,
  name: z.string().default(''),
  description: z.string().default(''),
  source: scriptSourceSchema,
});

export type Constraint = z.output<typeof constraintSchema>;
export type Payload = z.output<typeof payloadSchema>;
export type Variant = z.output<typeof variantSchema>;
export type RampStep = z.output<typeof rampStepSchema>;
export type Strategy = z.output<typeof strategySchema>;
export type Dependency = z.output<typeof dependencySchema>;
export type Tag = z.output<typeof tagSchema>;
export type RequestToggle = z.output<typeof requestToggleSchema>;
export type Flag = z.output<typeof flagSchema>;
export type Segment = z.output<typeof segmentSchema>;
export type TagType = z.output<typeof tagTypeSchema>;
export type ScriptSource = z.output<typeof scriptSourceSchema>;
export type GlobalScript = z.output<typeof globalScriptSchema>;

export function newStrategy(name: string, parameters: JsonObject = {}): Strategy {
  return { name, parameters, constraints: [], segments: [], variants: [] };
}

/** A flag's only strategy, if it is in use and has no conditions and no ramp. */
export function plainStrategy({ strategies: [strategy, ...others] }: Flag): Strategy | undefined {
  if (!strategy || others.length > 0 || strategy.disabled || strategy.ramp) return undefined;
  return strategy.constraints.length === 0 && strategy.segments.length === 0 ? strategy : undefined;
}
