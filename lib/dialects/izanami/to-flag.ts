import { isDeepStrictEqual } from 'node:util';
import { listOf, textOf } from '../../model/parameters.ts';
import {
  type Flag,
  flagSchema,
  type JsonObject,
  newStrategy,
  plainStrategy,
  type Strategy,
} from '../../model/schemas.ts';
import { quote, Refusal } from '../../refusal.ts';
import { instantToStore } from './dates.ts';
import { activationOf, RULES_REF, STRATEGY_NAMES } from './feature.ts';
import type { NamedFeature, WrittenFeature } from './feature-schema.ts';

type Hours = Extract<WrittenFeature, { activationStrategy: 'HOUR_RANGE' }>['parameters'];

export function newFlag(feature: NamedFeature, timeZone: string): Flag {
  if (standsForRules(feature)) {
    const cause = `${quote(RULES_REF)} stands for rules that Izanami cannot express, and ${quote(feature.id)} has none here`;
    throw new Refusal(
      400,
      'rules_missing',
      `${cause}. Move such a flag with Guidon's own export, or give it a strategy.`,
    );
  }
  return withFeature(flagSchema.parse({ name: feature.id }), feature, timeZone);
}

/** Changes what `feature` says differently from how the flag is shown, and nothing else. */
export function withFeature(flag: Flag, feature: WrittenFeature, timeZone: string): Flag {
  const { id: name = flag.name, enabled, description = flag.description } = feature;
  const strategies = standsForRules(feature) ? flag.strategies : [strategyOf(feature, plainStrategy(flag), timeZone)];
  return { ...flag, name, enabled, description, strategies };
}

/**
 * Each end of an hour range has two names, and an answer carries both. Where they disagree, the one that is no longer
 * as `shown` is the one that was edited.
 */
export function hourOf(hours: Hours, end: 'start' | 'end', shown?: string): string {
  const given = [...new Set([hours[`${end}Date`], hours[`${end}At`]])].filter((hour) => hour !== undefined);
  const [hour, other] = given.length > 1 ? given.filter((hour) => hour !== shown) : given;
  if (hour !== undefined && other === undefined) return hour;
  const problem =
    hour === undefined
      ? `or ${end}At is required`
      : `is ${hour} and ${end}At is ${other}. Make them agree, or give one`;
  throw new Refusal(400, 'invalid_request', `parameters.${end}Date ${problem}.`);
}

function standsForRules(feature: WrittenFeature): boolean {
  return feature.activationStrategy === 'GLOBAL_SCRIPT' && feature.parameters.ref === RULES_REF;
}

/** A strategy keeps its title and variants. While it stays of one kind, it also keeps parameters that are not shown. */
function strategyOf(feature: WrittenFeature, old: Strategy | undefined, timeZone: string): Strategy {
  const name = STRATEGY_NAMES[feature.activationStrategy];
  const shown = old?.name === name ? activationOf(old, timeZone) : undefined;
  const stored = old && shown ? old.parameters : {};
  const parameters = parametersToStore(feature, stored, shown?.parameters ?? {}, timeZone);
  return { ...(old ?? newStrategy(name)), name, parameters };
}

function parametersToStore(feature: WrittenFeature, stored: JsonObject, shown: JsonObject, zone: string): JsonObject {
  /** Stored values have more spellings than shown ones, such as "60" and "9:05", so only edits are stored. */
  const edited = (shownAs: string, value: unknown, toStore: JsonObject): JsonObject =>
    isDeepStrictEqual(shown[shownAs], value) ? {} : toStore;

  switch (feature.activationStrategy) {
    case 'NO_STRATEGY':
      return feature.parameters ?? {};
    case 'RELEASE_DATE':
      return {
        ...stored,
        at: instantToStore(feature.parameters.releaseDate, 'releaseDate', zone, textOf(stored, 'at')),
      };
    case 'DATE_RANGE': {
      const from = instantToStore(feature.parameters.from, 'from', zone, textOf(stored, 'from'));
      return { ...stored, from, to: instantToStore(feature.parameters.to, 'to', zone, textOf(stored, 'to')) };
    }
    case 'HOUR_RANGE': {
      const start = hourOf(feature.parameters, 'start', textOf(shown, 'startAt'));
      const end = hourOf(feature.parameters, 'end', textOf(shown, 'endAt'));
      return { ...stored, ...edited('startAt', start, { start }), ...edited('endAt', end, { end }) };
    }
    case 'PERCENTAGE': {
      const { percentage } = feature.parameters;
      return { ...stored, ...edited('percentage', percentage, { percentage }) };
    }
    case 'CUSTOMERS_LIST': {
      const { customers } = feature.parameters;
      return { ...stored, ...edited('customers', customers, { userIds: userIdsOf(customers) }) };
    }
    case 'SCRIPT': {
      const { type, script } = feature.parameters;
      return { ...stored, ...edited('type', type, { type }), script };
    }
    case 'GLOBAL_SCRIPT': {
      const { ref } = feature.parameters;
      return { ...stored, ...edited('ref', ref, { ref }) };
    }
  }
}

/** Unleash's text with commas, unless that would split or trim an id. */
function userIdsOf(customers: string[]): string | string[] {
  const userIds = customers.join(',');
  return isDeepStrictEqual(listOf({ userIds }, 'userIds'), customers) ? userIds : customers;
}
