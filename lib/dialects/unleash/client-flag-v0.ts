import { Broken, compileConstraints, Diagnostics, instantOf, STRATEGIES } from '../../engine/index.ts';
import { textOf } from '../../model/parameters.ts';
import { expandRamps } from '../../model/ramp-forms.ts';
import {
  type Constraint,
  type Flag,
  type JsonObject,
  newStrategy,
  type Segment,
  type Strategy,
  type Variant,
} from '../../model/schemas.ts';
import { NOBODY } from '../../portability/gaps.ts';
import { clockConstraint } from '../../portability/sdk-constraints.ts';
import type { FormatVersion, Source } from '../../portability/sdk-flag.ts';

// What Guidon 0.1.0 served to SDKs. Nothing is served like this now, but people keep such answers and import them.

type Rule = Pick<Strategy, 'name' | 'parameters' | 'constraints'>;

const UNTOUCHED = ['ActiveForUserWithId', 'GradualRolloutRandom'];
/** The strategies that kept their name, each with its parameter that is a list. */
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

const NO_STRATEGY: Strategy = { ...newStrategy('default'), constraints: [NOBODY] };

export function rulesInV0(flag: Flag, source: Source, version: FormatVersion): Pick<Flag, 'strategies' | 'variants'> {
  const used = couldFailOpen(flag, source) ? [] : expandRamps(flag).strategies.filter(({ disabled }) => !disabled);
  return {
    strategies: (used.length > 0 ? used : [NO_STRATEGY]).map((strategy) => strategyInV0(strategy, source, version)),
    variants: variantsInV0(flag.variants),
  };
}

function couldFailOpen({ dependencies }: Flag, source: Source): boolean {
  const isLost = (strategy: Strategy): boolean => {
    const { name } = ruleInV0(strategy, source);
    return !strategy.disabled && STRATEGIES.has(name) && !STOCK.has(name) && !UNTOUCHED.includes(name);
  };
  return dependencies.some(({ feature, enabled, variants = [] }) => {
    if (enabled !== false && variants.length === 0) return false;
    const parent = source.content.flags.get(feature);
    return !parent || parent.archived || (parent.enabled && expandRamps(parent).strategies.some(isLost));
  });
}

export function segmentInV0({ constraints }: Segment): Constraint[] {
  return constraintsInV0(constraints ?? [NOBODY]);
}

function strategyInV0(strategy: Strategy, source: Source, version: FormatVersion): Strategy {
  const rule = ruleInV0(strategy, source);
  const segments = strategy.segments.flatMap((id) => source.content.segments.get(String(id)) ?? []);
  return {
    ...rule,
    constraints: [
      ...constraintsInV0(strategy.constraints),
      ...rule.constraints,
      ...(segments.length < strategy.segments.length ? [NOBODY] : []),
      ...(version === 1 ? segments.flatMap(segmentInV0) : []),
    ],
    segments: version === 2 ? segments.map(({ id }) => id) : [],
    variants: variantsInV0(strategy.variants),
  };
}

function ruleInV0({ name, parameters: given }: Strategy, { content, timeZone }: Source): Rule {
  const compile = STRATEGIES.get(name);
  if (!compile || UNTOUCHED.includes(name)) return { name, parameters: given, constraints: [] };
  const rule = compile(given, new Diagnostics(), { content, timeZone, scripts: new Map() });
  const texts = Object.keys(given).map((key) => [key, textOf(given, key)] as const);
  const parameters: JsonObject = Object.fromEntries(texts.filter(([key, text]) => key !== 'stickiness' || text));
  const kept = Object.fromEntries(Object.entries(parameters).filter(([key]) => /^(groupId|stickiness)$/.test(key)));
  const everybody = (...constraints: Constraint[]): Rule => ({ name: 'default', parameters: kept, constraints });
  const everyUser = (...constraints: Constraint[]): Rule => ({
    name: 'gradualRolloutUserId',
    parameters: { ...kept, percentage: '100' },
    constraints,
  });
  const edge = (key: string): number => Number(instantOf(given, key, new Diagnostics()));

  const list = STOCK.get(name);
  if (list !== undefined && Array.isArray(given[list])) {
    const values = given[list].filter((item) => typeof item !== 'object' && item !== '').map(String);
    parameters[list] = values.join(',');
    if (/\s,|,\s/.test(values.join(',')) || values.some((item) => item.includes(','))) {
      if (name === 'userWithId') return everyUser({ contextName: 'userId', operator: 'IN', values });
      return { name, parameters: { ...parameters, [list]: '' }, constraints: [NOBODY] };
    }
  }
  if (STOCK.has(name)) return { name, parameters, constraints: rule instanceof Broken ? [NOBODY] : [] };
  if (name === 'hourRange') parameters.timeZone ||= timeZone;
  if (rule instanceof Broken) return { name, parameters, constraints: [] };
  if (name === 'releaseDate') return everybody(clockConstraint('DATE_AFTER', edge('at') - 1));
  if (name === 'dateRange') {
    return everybody(clockConstraint('DATE_AFTER', edge('from') - 1), clockConstraint('DATE_BEFORE', edge('to') + 1));
  }
  if (rule.reason === 'static') return everybody();
  if (rule.rollout?.share === 0) return everybody(NOBODY);
  return rule.rollout?.share === 100 ? everyUser() : { name, parameters, constraints: [] };
}

function constraintsInV0(constraints: Constraint[]): Constraint[] {
  const compiled = compileConstraints(constraints, new Diagnostics());
  return constraints.map((constraint, index) => (compiled[index] instanceof Broken ? NOBODY : constraint));
}

function variantsInV0(variants: Variant[]): Variant[] {
  return variants.map((variant) => (variant.stickiness === '' ? { ...variant, stickiness: undefined } : variant));
}
