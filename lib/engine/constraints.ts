import type { Constraint, Segment } from '../model/schemas.ts';
import { once } from '../once.ts';
import { seenText } from './context.ts';
import { Broken, Diagnostics, quoteValue } from './diagnostics.ts';
import { type EvaluationState, ORDINARY_LENGTH, seenReader } from './evaluation-state.ts';
import type { Comparison } from './operators/operator.ts';
import { OPERATORS } from './operators/table.ts';
import { remarkOn } from './remarks.ts';
import type { Condition } from './strategies/rule.ts';
import type { Truth } from './trace.ts';

/** An explanation goes on after the first failure, to show everything that stands in the way. */
export function allHold(conditions: readonly Condition[], run: EvaluationState): Truth {
  let all: Truth = true;
  for (const condition of conditions) {
    const truth = condition(run);
    if (truth === true) continue;
    if (truth === false && !run.trace) return false;
    if (all !== false) all = truth;
  }
  return all;
}

/** All the parts, or the first broken one. */
export function unlessBroken<Part>(parts: readonly (Part | Broken)[]): Part[] | Broken {
  const sound: Part[] = [];
  for (const part of parts) {
    if (part instanceof Broken) return part;
    sound.push(part);
  }
  return sound;
}

export function compileConstraints(
  constraints: Constraint[],
  diagnostics: Diagnostics,
  segment?: number,
): (Condition | Broken)[] {
  return constraints.map((constraint, index) => {
    const here = diagnostics.at(`constraints[${index}]`);
    const comparison =
      OPERATORS.get(constraint.operator)?.(constraint, here) ??
      here.error(
        'operator',
        `${quoteValue(constraint.operator)} is no operator; use one of ${[...OPERATORS.keys()].join(', ')}`,
      );
    return comparison instanceof Broken ? comparison : conditionOf(constraint, comparison, segment);
  });
}

const oneStep = (): number => 1;

function conditionOf(constraint: Constraint, comparison: Comparison, segment: number | undefined): Condition {
  const { contextName } = constraint;
  const inverted = constraint.inverted === true;
  const read = seenReader(contextName);
  const told = (run: EvaluationState, truth: Truth): Truth => {
    if (!run.trace) return truth;
    const seen = read(run);
    const remark = 'matches' in comparison ? remarkOn(run, contextName, seen, comparison.format) : undefined;
    const check = { kind: 'constraint', message: describe(constraint), segment, seen: seenText(seen) } as const;
    run.trace.check(truth, check, remark);
    return truth;
  };
  if ('always' in comparison) return (run) => told(run, comparison.always !== inverted);
  if ('matchesClock' in comparison) return (run) => told(run, comparison.matchesClock(run.now) !== inverted);

  const { matches, matchesList, negated = false, steps = oneStep, itemSteps = 0, format } = comparison;
  const wantsNone = negated !== inverted;
  return (run) => {
    const seen = read(run);
    if (seen === undefined) return told(run, run.everyone ? 'unknown' : wantsNone);
    if (typeof seen === 'string') {
      if (seen.length > ORDINARY_LENGTH) run.spend(seen, steps());
      return told(run, matches(seen) !== wantsNone);
    }
    run.spendOnList(seen, steps(), itemSteps + (format?.steps ?? 0));
    return told(run, (matchesList?.(seen) ?? seen.some(matches)) !== wantsNone);
  };
}

const VALUES_SHOWN = 5;

function describe({ contextName, operator, value, values = [], inverted, caseInsensitive }: Constraint): string {
  const more = values.length > VALUES_SHOWN ? ` and ${values.length - VALUES_SHOWN} more` : '';
  const readsList = /^(IN|NOT_IN|STR_)/.test(operator);
  const wanted = readsList ? `[${values.slice(0, VALUES_SHOWN).map(quoteValue).join(', ')}${more}]` : quoteValue(value);
  const text = `${contextName} ${operator} ${wanted}${caseInsensitive && /^(STR_|REGEX)/.test(operator) ? ', in any case' : ''}`;
  return inverted ? `not (${text})` : text;
}

export function compileSegment({ id, name, constraints }: Segment, diagnostics: Diagnostics): Condition | Broken {
  if (constraints === null) {
    return diagnostics.warning(
      'unusable_segment',
      'constraints',
      `the segment ${quoteValue(name)} has no rules, so it matches nobody; give it constraints`,
    );
  }
  const conditions = unlessBroken(compileConstraints(constraints, diagnostics, id));
  if (conditions instanceof Broken) return new Broken(`in the segment ${quoteValue(name)}, ${conditions.problem}`);
  return (run) => {
    const truth = allHold(conditions, run);
    run.trace?.check(truth, { kind: 'segment', message: `in the segment ${quoteValue(name)}`, segment: id });
    return truth;
  };
}

/** A segment is never changed in place, so one compiled form serves every flag and revision that holds it. */
export const segmentCondition = once((segment: Segment) => compileSegment(segment, new Diagnostics()));
