import * as z from 'zod';
import { parseHour } from '../../model/hours.ts';
import { parseInstant } from '../../model/instant.ts';
import { listOf, textOf } from '../../model/parameters.ts';
import { type Flag, type JsonObject, jsonObjectSchema, plainStrategy, type Strategy } from '../../model/schemas.ts';
import { dayFirst, wallTimeOf } from './wall-time.ts';

/** Stands for rules that Izanami cannot express. Its clients leave a global script's verdict to the server. */
export const RULES_REF = 'guidon:rules';

/** Izanami's strategies, and the model's name for each. */
export const STRATEGY_NAMES = {
  NO_STRATEGY: 'default',
  RELEASE_DATE: 'releaseDate',
  DATE_RANGE: 'dateRange',
  HOUR_RANGE: 'hourRange',
  PERCENTAGE: 'izanamiPercentage',
  CUSTOMERS_LIST: 'userWithId',
  SCRIPT: 'script',
  GLOBAL_SCRIPT: 'globalScript',
} as const;

export const featureSchema = z
  .object({
    id: z.string(),
    enabled: z.boolean(),
    description: z.string().optional(),
    parameters: jsonObjectSchema.optional(),
    activationStrategy: z.enum(Object.keys(STRATEGY_NAMES)),
  })
  .meta({ title: 'IzanamiFeature' });

export type Feature = z.output<typeof featureSchema>;

type Activation = Pick<Feature, 'parameters' | 'activationStrategy'>;

/** Gives a date that must not be shown as a bare reading of the zone's clocks. */
type ExactDate = (instant: number, timeZone: string) => string | undefined;

export function toFeature(flag: Flag, timeZone: string, exactDate?: ExactDate): Feature {
  const strategy = flag.dependencies.length === 0 ? plainStrategy(flag) : undefined;
  const activation = strategy && activationOf(strategy, timeZone, exactDate);
  return {
    id: flag.name,
    enabled: flag.enabled,
    ...(flag.description !== '' && { description: flag.description }),
    ...(activation ?? { parameters: { ref: RULES_REF }, activationStrategy: 'GLOBAL_SCRIPT' }),
  };
}

/** Nothing unless Izanami's form means exactly what the strategy does. */
export function activationOf(strategy: Strategy, timeZone: string, exactDate?: ExactDate): Activation | undefined {
  const [activationStrategy] = Object.entries(STRATEGY_NAMES).find(([, name]) => name === strategy.name) ?? [];
  const parameters = parametersOf(strategy, timeZone, exactDate);
  if (!activationStrategy || !parameters) return undefined;
  return Object.keys(parameters).length > 0 ? { parameters, activationStrategy } : { activationStrategy };
}

function parametersOf({ name, parameters }: Strategy, timeZone: string, exactDate?: ExactDate): JsonObject | undefined {
  const dateOf = (field: string, layout = (wallTime: string): string => wallTime): string | undefined => {
    const instant = parseInstant(textOf(parameters, field));
    if (instant === undefined) return undefined;
    const wallTime = wallTimeOf(instant, timeZone);
    return wallTime && (exactDate?.(instant, timeZone) ?? layout(wallTime));
  };
  const hourOf = (field: string): string | undefined => {
    const text = textOf(parameters, field);
    return parseHour(text) === undefined ? undefined : text.padStart(5, '0');
  };

  switch (name) {
    case 'default':
      return parameters;
    case 'releaseDate': {
      const releaseDate = dateOf('at', dayFirst);
      return releaseDate ? { releaseDate } : undefined;
    }
    case 'dateRange': {
      const [from, to] = [dateOf('from'), dateOf('to')];
      return from && to ? { from, to } : undefined;
    }
    case 'hourRange': {
      const [start, end] = [hourOf('start'), hourOf('end')];
      const isInSetZone = (parameters.timeZone || timeZone) === timeZone;
      return start && end && isInSetZone ? { startDate: start, endDate: end, startAt: start, endAt: end } : undefined;
    }
    case 'izanamiPercentage': {
      const text = textOf(parameters, 'percentage');
      return /^(\d\d?|100)$/.test(text) ? { percentage: Number(text) } : undefined;
    }
    case 'userWithId':
      return { customers: listOf(parameters, 'userIds') };
    case 'script': {
      const { type = 'javascript', script } = parameters;
      const isKnown = type === 'javascript' || type === 'kotlin' || type === 'scala';
      return isKnown && typeof script === 'string' ? { type, script } : undefined;
    }
    case 'globalScript': {
      const ref = textOf(parameters, 'ref');
      return ref ? { ref } : undefined;
    }
    default:
      return undefined;
  }
}
