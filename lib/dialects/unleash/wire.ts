import * as z from 'zod';
import { checkLeastSize, MOST_FLAG_BYTES } from '../../model/least-size.ts';
import { LIMITS } from '../../model/limits.ts';
import * as model from '../../model/schemas.ts';
import { isJsonObject, type Json, type JsonObject } from '../../model/schemas.ts';
import { fillWeights } from '../../model/weights.ts';
import { IGNORED } from '../../transfer/files/latitude.ts';

// What Unleash's own tools send, read into the model. Each schema leaves a value of the model as it is.

interface Reading {
  /** Read-only marks, and Unleash's own bookkeeping. Any other unknown field is refused: it may be a misspelling. */
  ignored?: readonly string[];
  /** The fields in which null means "clear it". Elsewhere it means "not given". */
  clearable?: readonly string[];
  /** Brings an older form of the object up to date. */
  upgrade?: (given: JsonObject) => JsonObject;
  /** Refuses an object that is too large, before anything is built from it. */
  weigh?: (given: JsonObject) => void;
}

function wireObject<Shape extends z.ZodRawShape>(
  shape: Shape,
  { ignored = [], clearable = [], upgrade = (given) => given, weigh }: Reading = {},
): z.ZodType<z.output<z.ZodObject<Shape>>> {
  const counts = ([key, value]: [string, Json]): boolean =>
    !ignored.includes(key) && (value !== null || clearable.includes(key) || !Object.hasOwn(shape, key));
  const tidy = (given: JsonObject): JsonObject => {
    weigh?.(given);
    return Object.fromEntries(Object.entries(upgrade(given)).filter(counts));
  };
  return z.preprocess((given) => (isJsonObject(given) ? tidy(given) : given), z.strictObject(shape));
}

/** A number past 2^53 has already lost digits, so it is not taken for text. */
function asText<Schema extends z.ZodType>(schema: Schema): z.ZodType<z.output<Schema>> {
  const isExact = (given: unknown): boolean =>
    typeof given === 'boolean' || (typeof given === 'number' && Math.abs(given) <= Number.MAX_SAFE_INTEGER);
  return z.preprocess((given) => (isExact(given) ? String(given) : given), schema);
}

const text = asText(z.string());
export const wireName = asText(model.nameSchema);
const wireTagValue = asText(model.tagSchema.shape.value);
const wireInteger = z.preprocess(
  (given) => (typeof given === 'string' && /^\d+$/.test(given) ? Number(given) : given),
  z.int(),
);
const wireBoolean = z.preprocess(
  (given) => (given === 'true' || given === 'false' ? given === 'true' : given),
  z.boolean(),
);

const constraint = wireObject({
  ...model.constraintSchema.shape,
  values: z.array(text).optional(),
  value: text.optional(),
  inverted: wireBoolean.optional(),
  caseInsensitive: wireBoolean.optional(),
});

const wireVariants = z
  .array(
    wireObject({
      ...model.variantSchema.shape,
      name: asText(model.variantSchema.shape.name),
      weight: wireInteger.pipe(model.variantSchema.shape.weight).optional(),
      payload: wireObject({ type: z.string(), value: text }).optional(),
      overrides: z.array(wireObject({ contextName: z.string(), values: z.array(text) })).optional(),
    }),
  )
  .transform((variants): model.Variant[] => fillWeights(variants));

const strategyShape = {
  ...model.strategySchema.shape,
  disabled: wireBoolean.optional(),
  constraints: z.array(constraint).default(() => []),
  segments: z.array(wireInteger).default(() => []),
  variants: wireVariants.default(() => []),
};

const strategy = wireObject(strategyShape, {
  ignored: IGNORED.strategy,
  upgrade: (given) => ({ ...given, name: given.name ?? given.strategyName ?? null }),
});

const wireDependency = wireObject({
  feature: text,
  enabled: wireBoolean.optional(),
  variants: z.array(text).optional(),
});

export const wireTag = wireObject({ type: wireName.default('simple'), value: wireTagValue }, { ignored: IGNORED.tag });

const flagShape = {
  name: wireName,
  description: text
    .nullable()
    .transform((description) => description ?? '')
    .optional(),
  type: z.string().min(1).optional(),
  project: asText(z.string().min(1)).optional(),
  enabled: wireBoolean.optional(),
  stale: wireBoolean.optional(),
  impressionData: wireBoolean.optional(),
  archived: wireBoolean.optional(),
  strategies: z.array(strategy).optional(),
  variants: wireVariants.optional(),
  dependencies: z.array(wireDependency).optional(),
  tags: z.array(wireTag).optional(),
  expiresAt: model.instantSchema.nullish(),
  valueType: model.flagSchema.shape.valueType.nullable(),
  requestToggle: model.requestToggleSchema.nullish(),
} satisfies Record<keyof model.Flag, z.ZodType>;

const flagReading: Reading = {
  ignored: IGNORED.flag,
  clearable: ['description', 'expiresAt', 'valueType', 'requestToggle'],
  upgrade: (given) => ({
    ...given,
    ...(given.strategy && !given.strategies
      ? { strategies: [{ name: given.strategy, parameters: given.parameters ?? null }] }
      : {}),
    ...(given.archivedAt && given.archived === undefined ? { archived: true } : {}),
  }),
};

/** What SDKs got of a flag can be sent back, with each segment written into every strategy that uses it. */
function weighFlag(given: JsonObject): void {
  checkLeastSize('flag', given, MOST_FLAG_BYTES, 'constraints');
  checkLeastSize('flag', given, LIMITS.bodyBytes);
}

/** A flag as it was served, whatever its size. */
export const wireServedFlag = wireObject(flagShape, flagReading);
export const wireFlag = wireObject(flagShape, {
  ...flagReading,
  weigh: (given) => checkLeastSize('flag', given, LIMITS.flagBytes),
});
export const wireFlagEdit = wireObject(
  { ...flagShape, name: wireName.optional() },
  { ...flagReading, weigh: weighFlag },
);

/** The fields that a caller gave. Null clears one. */
export type FlagFields = z.output<typeof wireFlag>;
export type FlagEdit = z.output<typeof wireFlagEdit>;

/** `base` with the given fields in place of its own, and every default filled in. */
export function flagWith(base: Partial<model.Flag>, fields: FlagEdit): model.Flag {
  const merged = Object.entries({ ...base, ...fields }).filter(([, value]) => value !== null);
  return model.flagSchema.parse(Object.fromEntries(merged));
}

const segmentName = asText(model.segmentSchema.shape.name);
const segmentShape = {
  id: wireInteger.pipe(model.segmentSchema.shape.id),
  name: segmentName.optional(),
  description: flagShape.description,
  constraints: z.array(constraint).optional(),
};
const weighSegment = (given: JsonObject): void => checkLeastSize('segment', given, LIMITS.segmentBytes);
const segmentReading: Reading = {
  weigh: weighSegment,
  ignored: IGNORED.segment,
  clearable: ['description'],
};

export const wireSegmentEdit = wireObject({ ...segmentShape, id: segmentShape.id.optional() }, segmentReading);
export const wireNewSegment = wireObject(
  { name: segmentName, description: text.default(''), constraints: z.array(constraint) },
  { ignored: [...IGNORED.segment, 'id'], weigh: weighSegment },
);

export type SegmentFields = z.output<z.ZodObject<typeof segmentShape>>;

export const wireTagType = wireObject({ ...model.tagTypeSchema.shape, name: wireName });
export const wireTagTypeEdit = wireObject(
  {
    name: wireName.optional(),
    description: flagShape.description,
    icon: z.string().nullish(),
    color: z.string().nullish(),
  },
  { clearable: ['description', 'icon', 'color'] },
);
