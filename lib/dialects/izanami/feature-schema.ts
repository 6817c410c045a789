import * as z from 'zod';
import { parseHour } from '../../model/hours.ts';
import { checkParameterCount, entityTooLarge, VALUE_BYTES } from '../../model/least-size.ts';
import { LIMITS } from '../../model/limits.ts';
import { nullAsAbsent } from '../../model/parse.ts';
import { percentageSchema } from '../../model/percentage.ts';
import { isJsonObject, jsonObjectSchema, nameSchema, scriptSourceSchema } from '../../model/schemas.ts';
import { quote, Refusal } from '../../refusal.ts';
import { parseDate } from './dates.ts';
import { STRATEGY_NAMES } from './feature.ts';

/** Far more than a feature has, so that a few unknown ones are still named. */
const MOST_FIELDS = 1000;

const ID = 'must be text or a whole number below 2^53; put it in quotes';
const BOOLEAN = 'must be true or false';
const STRATEGY = `must be one of ${Object.keys(STRATEGY_NAMES).join(', ')}`;
const DATE = 'a date such as 31/01/2030 09:00:00 (day first), 2030-01-31 09:00:00 or 2030-01-31T09:00:00Z';

/** Text that `read` turns into a value, or refuses as not being of this `form`. */
function textRead<T>(form: string, read: (text: string) => T | undefined): z.ZodType<T> {
  return z.string(`must be ${form}`).transform((text, context) => {
    const value = read(text);
    if (value !== undefined) return value;
    context.addIssue(`must be ${form}, not ${quote(text)}`);
    return z.NEVER;
  });
}

/** Spreadsheets and YAML take the quotes off text that looks like a number. */
export const textSchema = z.preprocess((text) => (Number.isSafeInteger(text) ? String(text) : text), z.string(ID));

export const idSchema = textSchema.pipe(nameSchema);

export const booleanSchema = z.preprocess(
  (value) => (typeof value === 'string' || typeof value === 'number' ? String(value).trim() : value),
  z.union([z.boolean(), z.stringbool()], BOOLEAN),
);

export const sourceSchema = z.strictObject({
  type: z
    .preprocess((type) => (typeof type === 'string' ? type.trim().toLowerCase() : type), scriptSourceSchema.shape.type)
    .default('javascript'),
  script: z.string(),
});

const writtenPercentageSchema = z.preprocess(
  (value) =>
    typeof value === 'string' && /^\d+(\.0{1,2})?\s?%?$/.test(value.trim()) ? Number.parseInt(value, 10) : value,
  percentageSchema,
);

const dateSchema = textRead(DATE, parseDate);

const hourSchema = textRead('a time of day such as 9:05 or 22:00', (text) => {
  const hour = text.trim().replace(/^(\d+:\d+):00$/, '$1');
  return parseHour(hour) === undefined ? undefined : hour.padStart(5, '0');
}).optional();

/** Unknown fields are refused, because a misspelt `enabled` would turn a feature off. */
const common = z.strictObject({
  id: idSchema.optional(),
  enabled: booleanSchema.default(false),
  description: textSchema.optional(),
  // Ignored, so that a checked feature can be written back as it is.
  active: z.unknown().optional(),
  reason: z.unknown().optional(),
});

const anyStrategy = z.discriminatedUnion(
  'activationStrategy',
  [
    common.extend({ activationStrategy: z.literal('NO_STRATEGY'), parameters: jsonObjectSchema.optional() }),
    common.extend({
      activationStrategy: z.literal('RELEASE_DATE'),
      parameters: z.strictObject({ releaseDate: dateSchema }),
    }),
    common.extend({
      activationStrategy: z.literal('DATE_RANGE'),
      parameters: z.strictObject({
        from: dateSchema,
        to: dateSchema.refine((date) => date.hasTime, 'needs a time of day; 23:59:59 takes in the whole day'),
      }),
    }),
    common.extend({
      activationStrategy: z.literal('HOUR_RANGE'),
      parameters: z.strictObject({
        startDate: hourSchema,
        endDate: hourSchema,
        startAt: hourSchema,
        endAt: hourSchema,
      }),
    }),
    common.extend({
      activationStrategy: z.literal('PERCENTAGE'),
      parameters: z.strictObject({ percentage: writtenPercentageSchema }),
    }),
    common.extend({
      activationStrategy: z.literal('CUSTOMERS_LIST'),
      parameters: z.strictObject({ customers: z.array(textSchema) }),
    }),
    common.extend({ activationStrategy: z.literal('SCRIPT'), parameters: sourceSchema }),
    common.extend({ activationStrategy: z.literal('GLOBAL_SCRIPT'), parameters: z.strictObject({ ref: textSchema }) }),
  ],
  { error: ({ input }) => (isJsonObject(input) ? STRATEGY : 'must be an object') },
);

function withStrategyInCapitals(feature: unknown): unknown {
  if (!isJsonObject(feature) || typeof feature.activationStrategy !== 'string') return feature;
  return { ...feature, activationStrategy: feature.activationStrategy.trim().toUpperCase() };
}

function weighed(feature: unknown): unknown {
  if (!isJsonObject(feature)) return feature;
  if (Object.keys(feature).length > MOST_FIELDS) {
    const message = `The feature has more than ${MOST_FIELDS} fields. Send one feature, or upload many as NDJSON.`;
    throw new Refusal(400, 'invalid_request', message);
  }
  const { parameters } = feature;
  checkParameterCount(parameters);
  const customers = isJsonObject(parameters) && parameters.customers;
  if (Array.isArray(customers) && VALUE_BYTES * customers.length > LIMITS.flagBytes) throw entityTooLarge('flag', '');
  return feature;
}

/** A feature as a caller writes it. In an update, the path may be all that names it. */
export const writtenFeatureSchema = nullAsAbsent(
  z.preprocess((feature) => withStrategyInCapitals(weighed(feature)), anyStrategy),
);

export type WrittenFeature = z.output<typeof writtenFeatureSchema>;

export type NamedFeature = WrittenFeature & { id: string };

export const namedFeatureSchema = writtenFeatureSchema.transform((feature, context): NamedFeature => {
  if (feature.id !== undefined) return { ...feature, id: feature.id };
  context.addIssue({ code: 'custom', path: ['id'], message: 'is required' });
  return z.NEVER;
});
