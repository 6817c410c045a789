import { hash } from 'node:crypto';
import type { SetContent } from '../model/content.ts';
import { textOf } from '../model/parameters.ts';
import type { Constraint, Strategy } from '../model/schemas.ts';
import { parseDate } from '../model/values.ts';
import type { CompiledStrategy } from './compile-flag.ts';
import type { CompiledFlag } from './compiled-set.ts';
import { EvaluationState } from './evaluation-state.ts';
import { STRATEGIES } from './strategies/table.ts';
import type { VariantPicker } from './variants.ts';

/** A way into a flag at one moment: a strategy with the clock worked out of it. It is for comparing, not for running. */
export interface Gate {
  strategy: Strategy;
  index: number;
  /** A key for each thing that a caller must meet. Equal keys mean the same callers. */
  conditions: string[];
  /** The percentage of those callers who pass. */
  share: number;
  /** Below 100%, gates with the same `hash` take the same callers first. */
  hash: string | undefined;
  picker: VariantPicker | undefined;
  /** It may be shut at this moment: it keeps to hours of the day, or only somebody's own SDK can run it. */
  mayBeShut: boolean;
  /** Equal for gates that let in the same callers. */
  key: string;
}

/** The strategies by which somebody can get a flag at `now`, if it is enabled, in the order in which they are tried. */
export function gatesAt(flag: CompiledFlag, content: SetContent, now: number): Gate[] {
  const run = new EvaluationState({ context: {}, now, anonymous: 'everyone' });
  const gates = flag.plan.strategies.flatMap((strategy) => toGate(strategy, content, run) ?? []);
  // Nobody is left for those after one that takes everybody.
  const last = gates.findIndex(({ conditions, hash }) => conditions.length === 0 && hash === undefined);
  return last === -1 ? gates : gates.slice(0, last + 1);
}

function toGate(compiled: CompiledStrategy, content: SetContent, run: EvaluationState): Gate | undefined {
  const { definition: strategy, index, picker } = compiled;
  const { name, parameters, constraints, segments } = strategy;
  // Somebody's own SDK may run a custom strategy, which is off here.
  const isCustom = !STRATEGIES.has(name);
  const rule = compiled.rule.at?.(run.now) ?? compiled.rule;
  const mayBeShut = isCustom || rule.daily !== undefined;
  const truth = mayBeShut ? 'unknown' : rule.test(run);
  const truths = compiled.conditions.map((condition) => condition(run));
  if (truth === false || truths.includes(false)) return undefined;

  const parts = [...constraints, ...segments.map((id) => content.segments.get(String(id))?.constraints ?? [])];
  const conditions = parts.filter((_, place) => truths[place] !== true).flatMap(keysOf);
  if (truth !== true && !rule.rollout) {
    const source = name === 'globalScript' && content.scripts.get(textOf(parameters, 'ref'))?.source;
    conditions.push(rule.daily ?? digest(source || [name, parameters]));
  }
  const { share = 100, hash: group = 'chance' } = rule.rollout ?? {};
  // Rollouts of one hash still differ in what they make of a caller with no id.
  const draw = rule.rollout && rule.reason !== 'static' && [name, group, textOf(parameters, 'stickiness') || 'default'];
  const sorted = [...new Set(conditions)].sort();
  const key = JSON.stringify([sorted, share, draw || undefined]);
  return { strategy, index, conditions: sorted, share, hash: draw ? group : undefined, picker, mayBeShut, key };
}

const keys = new WeakMap<Constraint | Constraint[], string[]>();

/** A segment counts as its constraints, so that moving them into one changes nothing. */
function keysOf(part: Constraint | Constraint[]): string[] {
  const known = keys.get(part) ?? [part].flat().map(constraintKey);
  // A long segment gets one key, so that its length is not paid for in every flag that uses it.
  keys.set(part, known.length > 20 ? [digest(known)] : known);
  return keys.get(part) ?? known;
}

function constraintKey({ contextName, operator, value, values = [], inverted, caseInsensitive }: Constraint): string {
  return digest([contextName, operator, value, values.toSorted(), inverted === true, caseInsensitive === true]);
}

function digest(value: unknown): string {
  return hash('sha1', JSON.stringify(value), 'base64');
}

const edges = new WeakMap<Constraint[], number[]>();

/** The instants at which a flag's gates may change by the clock alone, apart from the hours of a day. */
export function scheduledInstants(flag: CompiledFlag, content: SetContent): number[] {
  const lists = flag.plan.strategies.flatMap(({ definition: { constraints, segments } }) => [
    constraints,
    ...segments.map((id) => content.segments.get(String(id))?.constraints ?? []),
  ]);
  return [...flag.plan.strategies.flatMap(({ rule }) => rule.instants ?? []), ...[...new Set(lists)].flatMap(edgesOf)];
}

function edgesOf(constraints: Constraint[]): number[] {
  const known =
    edges.get(constraints) ??
    constraints.flatMap(({ contextName, operator, value = '' }) => {
      if (contextName !== 'currentTime' || !operator.startsWith('DATE_')) return [];
      const edge = parseDate(value);
      return edge === undefined ? [] : edge + Number(operator === 'DATE_AFTER');
    });
  edges.set(constraints, known);
  return known;
}
