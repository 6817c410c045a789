import type { Constraint, Segment, Strategy } from '../model/schemas.ts';
import { once } from '../once.ts';
import { quote } from '../refusal.ts';
import { lintConstraints } from './constraints.ts';
import { contradictedField, type Demands, toDemands } from './contradictions.ts';
import type { Mistake, Surroundings } from './mistake.ts';

/** Each segment of a strategy is held against each other, so only this many are. */
const SEGMENTS_COMPARED = 10;

const demandsOf = once((constraints: readonly Constraint[]) => toDemands(constraints));

/** What is wrong with constraints that must all hold, each alone and taken together. */
export const lintAllOf = once((constraints: readonly Constraint[]): readonly Mistake[] => {
  const mistakes = lintConstraints(constraints);
  if (constraints.length < 2) return mistakes;
  const demands = demandsOf(constraints);
  const field = contradictedField(demands, demands);
  if (field === undefined) return mistakes;
  const path = `constraints[${demands.get(field)?.index}]`;
  return [...mistakes, contradiction(path, `the constraints on ${quote(field)}`)];
});

function contradiction(path: string, parties: string): Mistake {
  const message = `${parties} must all hold, and no one value can meet them; for "or", use one list or two strategies`;
  return { code: 'contradiction', path, message };
}

/** What a flag that uses a segment should hear of: that it matches everybody, or nobody. */
const accidentIn = once(({ name, constraints }: Segment): Omit<Mistake, 'path'> | undefined => {
  if (!constraints) return undefined;
  const named = `the segment ${quote(name)}`;
  if (constraints.length === 0) {
    return { code: 'empty_segment', message: `${named} has no constraints, so everybody is in it; give it some` };
  }
  const found = lintAllOf(constraints).find(({ code }) => code === 'empty_list' || code === 'contradiction');
  return found && { code: found.code, message: `in ${named}, ${found.message}` };
});

/** A strategy's constraints and segments. `userIds` are those that its own rule lists, if it is a list of users. */
export function lintConditions(strategy: Strategy, userIds: string[] | undefined, set: Surroundings): Mistake[] {
  const { constraints, segments } = strategy;
  if (constraints.length + segments.length === 0) return [];
  const mistakes = [...lintAllOf(constraints)];
  const parts: { path: string; name: string; demands: Demands }[] = [];
  if (userIds) {
    const demands = toDemands([{ contextName: 'userId', operator: 'IN', values: userIds }]);
    parts.push({ path: 'parameters', name: 'the list of users', demands });
  }
  if (constraints.length > 0)
    parts.push({ path: 'constraints', name: 'the constraints', demands: demandsOf(constraints) });

  segments.forEach((id, index) => {
    const segment = set.segments.get(String(id));
    if (!segment?.constraints) return;
    const [path, accident] = [`segments[${index}]`, accidentIn(segment)];
    if (accident) mistakes.push({ ...accident, path });
    if (index >= SEGMENTS_COMPARED) return;
    parts.push({ path, name: `the segment ${quote(segment.name)}`, demands: demandsOf(segment.constraints) });
  });
  if (mistakes.some(({ code }) => code === 'contradiction')) return mistakes;

  for (const [index, { path, name, demands }] of parts.entries()) {
    for (const earlier of parts.slice(0, index)) {
      const field = contradictedField(earlier.demands, demands);
      if (field === undefined) continue;
      return [...mistakes, contradiction(path, `the rules on ${quote(field)} in ${earlier.name} and in ${name}`)];
    }
  }
  return mistakes;
}
