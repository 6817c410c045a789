import { listOf, textOf } from '../model/parameters.ts';
import { hasConditions, PERCENTAGE_PARAMETERS, trueShare, writtenPercentage } from '../model/ramp.ts';
import type { Flag, Strategy } from '../model/schemas.ts';
import { quote } from '../refusal.ts';
import { lintConditions } from './conditions.ts';
import { type Mistake, type Surroundings, under } from './mistake.ts';
import { looksOf, reveal } from './names.ts';
import { idKind, lintItems } from './pasted.ts';
import { lintVariants } from './variants.ts';

/** The strategies that are a list, with the parameter that holds it. */
const LISTS = new Map([
  ['userWithId', { parameter: 'userIds', noun: 'user id' }],
  ['ActiveForUserWithId', { parameter: 'userIdList', noun: 'user id' }],
  ['remoteAddress', { parameter: 'IPs', noun: 'address' }],
  ['applicationHostname', { parameter: 'hostNames', noun: 'host name' }],
]);

const GROUPED = ['flexibleRollout', 'gradualRolloutUserId', 'gradualRolloutSessionId'];
const STICKINESSES = ['default', 'random', 'userId', 'sessionId'];

/** A disabled strategy reaches nobody, so its mistakes come up when it is enabled. */
export function lintStrategies(flag: Flag, set: Surroundings): Mistake[] {
  const { enabled, strategies } = flag;
  if (enabled && strategies.length > 0 && strategies.every(({ disabled }) => disabled)) {
    const message =
      'the flag is on, but all its strategies are disabled, so nobody has it; enable one, or switch it off';
    return [{ code: 'all_disabled', path: 'strategies', message }];
  }
  const own = strategies.flatMap((strategy, index) =>
    strategy.disabled ? [] : under(`strategies[${index}]`, lintStrategy(strategy, set)),
  );
  return [...lintOpenDefault(strategies), ...own];
}

function lintStrategy(strategy: Strategy, set: Surroundings): Mistake[] {
  const list = LISTS.get(strategy.name);
  const items = list && listOf(strategy.parameters, list.parameter).filter((item) => item !== '');
  return [
    ...(list && items ? lintList(items, list.parameter, list.noun) : []),
    ...lintFractions(strategy),
    ...lintHashing(strategy),
    ...lintConditions(strategy, list?.noun === 'user id' ? items : undefined, set),
    ...lintVariants(strategy.variants),
  ];
}

/** Rules ahead of an open `default` still have a purpose if they decide who gets which variant. */
function lintOpenDefault(strategies: readonly Strategy[]): Mistake[] {
  const place = strategies.findIndex((each) => each.name === 'default' && !each.disabled && !hasConditions(each));
  const open = strategies[place];
  const isPointless = (other: Strategy, index: number): boolean => {
    const isForAll = !hasConditions(other) && (other.name === 'default' || writtenPercentage(other) === 100);
    const picksVariant = index < place && [other, open].some((each) => each?.variants.some(({ weight }) => weight > 0));
    return !other.disabled && !isForAll && !picksVariant;
  };
  if (!open || !strategies.some(isPointless)) return [];
  const cause = 'the strategy "default" passes everybody, so the other strategies limit nothing';
  return [{ code: 'open_default', path: `strategies[${place}]`, message: `${cause}; remove it, or remove them` }];
}

function lintList(items: readonly string[], parameter: string, noun: string): Mistake[] {
  const path = `parameters.${parameter}`;
  if (items.length > 0) return lintItems(items, path, idKind(noun));
  const message = `"${parameter}" lists no ${noun}, so nobody passes; add one, or remove the strategy`;
  return [{ code: 'empty_list', path, message }];
}

function lintFractions(strategy: Strategy): Mistake[] {
  const parameter = PERCENTAGE_PARAMETERS.get(strategy.name);
  if (parameter === undefined) return [];
  const lint = (percentage: number, path: string): Mistake[] => {
    if (Number.isInteger(percentage)) return [];
    const meant = Number((percentage * 100).toFixed(10));
    const fix = percentage < 1 && Number.isInteger(meant) ? `for ${meant}%, write ${meant}` : 'write a whole number';
    const cause = `${percentage} reaches ${trueShare(strategy, percentage)}% of users`;
    return [{ code: 'fraction', path, message: `${cause}, as a rollout goes from 0 to 100 in whole steps; ${fix}` }];
  };
  return [
    ...lint(writtenPercentage(strategy) ?? 0, `parameters.${parameter}`),
    ...(strategy.ramp?.steps ?? []).flatMap(({ percentage }, index) =>
      lint(percentage, `ramp.steps[${index}].percentage`),
    ),
  ];
}

function lintHashing(strategy: Strategy): Mistake[] {
  if (!GROUPED.includes(strategy.name)) return [];
  const mistakes: Mistake[] = [];
  const stickiness = strategy.name === 'flexibleRollout' ? textOf(strategy.parameters, 'stickiness') : '';
  const meant = STICKINESSES.find((known) => known !== stickiness && looksOf(known) === looksOf(stickiness));
  if (meant) {
    const message = `only callers who send a field ${reveal(stickiness)} can pass; you may mean ${quote(meant)}`;
    mistakes.push({ code: 'wrong_field', path: 'parameters.stickiness', message });
  }
  const percentages = [
    writtenPercentage(strategy) ?? 0,
    ...(strategy.ramp?.steps ?? []).map((step) => step.percentage),
  ];
  const isPartial = percentages.some((percentage) => trueShare(strategy, percentage) % 100 !== 0);
  if (isPartial && stickiness !== 'random' && textOf(strategy.parameters, 'groupId') === '') {
    const cause = 'with no groupId, this rollout reaches the same users first as every other that has none';
    const message = `${cause}; set it to the flag's name, which changes who is in the rollout`;
    mistakes.push({ code: 'no_group', path: 'parameters.groupId', message });
  }
  return mistakes;
}
