import { isDeepStrictEqual } from 'node:util';
import type { Rule } from '../engine/index.ts';
import { Broken, Diagnostics, instantOf, STRATEGIES } from '../engine/index.ts';
import { emptySet } from '../model/content.ts';
import { listOf, textOf } from '../model/parameters.ts';
import type { Constraint, JsonObject, Strategy } from '../model/schemas.ts';

/** The strategies that every stock SDK runs, each with its parameter that is a list. */
const STOCK = new Map([
  ['default', undefined],
  ['flexibleRollout', undefined],
  ['gradualRolloutUserId', undefined],
  ['gradualRolloutSessionId', undefined],
  ['gradualRolloutRandom', undefined],
  ['userWithId', 'userIds'],
  ['remoteAddress', 'IPs'],
  ['applicationHostname', 'hostNames'],
]);

/** The engine runs these two, but to an SDK they are custom strategies like any other. */
const EXAMPLES = ['ActiveForUserWithId', 'GradualRolloutRandom'];

const FIRST_INSTANT = Date.parse('0000-01-01T00:00:00.000Z');
const LAST_INSTANT = Date.parse('9999-12-31T23:59:59.999Z');

/** Stands in for whatever the engine takes as off and an SDK might take as on, or throw on. */
export const NOBODY: Constraint = { contextName: 'userId', operator: 'IN', values: [] };

/** A strategy's own rule, in the terms of Unleash's SDKs. */
export interface SdkRule {
  name: string;
  parameters: JsonObject;
  /** To hold beside the strategy's own. */
  constraints: Constraint[];
  /**
   * `exact`: a stock SDK decides as the engine does. `lost`: it takes as off what the engine may take as on.
   * `custom`: the user's own SDK has the last word.
   */
  fit: 'exact' | 'lost' | 'custom';
}

export function sdkRule({ name, parameters }: Strategy, timeZone: string): SdkRule {
  const compile = STRATEGIES.get(name);
  if (!compile || EXAMPLES.includes(name)) return { name, parameters, constraints: [], fit: 'custom' };
  const rule = compile(parameters, new Diagnostics(), { content: emptySet(), timeZone, scripts: new Map() });
  if (STOCK.has(name)) return stockRule(name, parameters, rule instanceof Broken);

  const texts = asTexts(parameters);
  const translated = rule instanceof Broken ? undefined : translate(name, texts, rule);
  // An SDK that is given `hourRange` as a custom strategy cannot know the set's zone.
  if (name === 'hourRange') texts.timeZone ||= timeZone;
  return translated ?? { name, parameters: texts, constraints: [], fit: 'lost' };
}

function stockRule(name: string, given: JsonObject, isBroken: boolean): SdkRule {
  const parameters = asTexts(given);
  const list = STOCK.get(name);
  if (list !== undefined && Array.isArray(given[list])) {
    const items = listOf(given, list).filter((item) => item !== '');
    parameters[list] = items.join(',');
    // An item that holds a comma, or has a space at its edge, would be read as other items.
    if (!isDeepStrictEqual(listOf(parameters, list), items)) {
      if (name === 'userWithId') return everyUser(parameters, { contextName: 'userId', operator: 'IN', values: items });
      return { name, parameters: { ...parameters, [list]: '' }, constraints: [NOBODY], fit: 'lost' };
    }
  }
  return { name, parameters, constraints: isBroken ? [NOBODY] : [], fit: 'exact' };
}

/** Of a strategy's parameters, the two that choose its variant. */
function variantParameters(parameters: JsonObject): JsonObject {
  return Object.fromEntries(Object.entries(parameters).filter(([key]) => /^(groupId|stickiness)$/.test(key)));
}

/** Passes whoever has a user id and meets the constraints. */
function everyUser(parameters: JsonObject, ...constraints: Constraint[]): SdkRule {
  const all = { ...variantParameters(parameters), percentage: '100' };
  return { name: 'gradualRolloutUserId', parameters: all, constraints, fit: 'exact' };
}

function translate(name: string, parameters: JsonObject, { rollout, reason }: Rule): SdkRule | undefined {
  const everybody = (...constraints: Constraint[]): SdkRule => ({
    name: 'default',
    parameters: variantParameters(parameters),
    constraints,
    fit: 'exact',
  });

  if (name === 'releaseDate') return everybody(clock('DATE_AFTER', parameters, 'at'));
  if (name === 'dateRange') {
    return everybody(clock('DATE_AFTER', parameters, 'from'), clock('DATE_BEFORE', parameters, 'to'));
  }
  if (reason === 'static') return everybody();
  if (rollout?.share === 0) return everybody(NOBODY);
  // Izanami's 100% still wants a user id.
  return rollout?.share === 100 ? everyUser(parameters) : undefined;
}

/**
 * Our dates include their edge and Unleash's operators do not, so the edge moves out by a millisecond. An inverted
 * operator would do too, but would turn the flag on in an SDK that fails to read the time.
 */
function clock(operator: 'DATE_AFTER' | 'DATE_BEFORE', parameters: JsonObject, name: string): Constraint {
  const edge = instantOf(parameters, name, new Diagnostics());
  if (edge instanceof Broken) return NOBODY;
  const moved = Math.min(LAST_INSTANT, Math.max(FIRST_INSTANT, operator === 'DATE_AFTER' ? edge - 1 : edge + 1));
  return { contextName: 'currentTime', operator, value: new Date(moved).toISOString() };
}

/** SDKs expect every parameter as text, and the Node one takes an empty `stickiness` for a field's name. */
function asTexts(parameters: JsonObject): JsonObject {
  const entries = Object.keys(parameters).map((name) => [name, textOf(parameters, name)] as const);
  return Object.fromEntries(entries.filter(([name, value]) => name !== 'stickiness' || value !== ''));
}
