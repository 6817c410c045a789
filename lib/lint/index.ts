import type { Flag, Segment } from '../model/schemas.ts';
import { lintAllOf } from './conditions.ts';
import { lintDependencies } from './dependencies.ts';
import type { Mistake, Surroundings } from './mistake.ts';
import { lintName, liveNames } from './names.ts';
import { lintStrategies } from './strategies.ts';
import { lintValueType, lintVariants } from './variants.ts';

// Checks for likely mistakes. The console runs them on a draft, so they use neither Node, zod nor the engine.

export type { Mistake, Surroundings } from './mistake.ts';
export { splitPasted } from './pasted.ts';

/** `set` is the one that the flag goes into, and need not hold it yet. An archived flag has no mistakes. */
export function lintFlag(flag: Flag, set: Surroundings): Mistake[] {
  if (flag.archived) return [];
  return [
    ...lintName(flag.name, 'flag', liveNames(set.flags)),
    ...lintStrategies(flag, set),
    ...lintVariants(flag.variants),
    ...lintValueType(flag),
    ...lintDependencies(flag, set),
  ];
}

/** Given its set, the segment's name is also held against the others. */
export function lintSegment(
  { name, constraints }: Pick<Segment, 'name' | 'constraints'>,
  set?: Surroundings,
): Mistake[] {
  const mistakes = lintName(name, 'segment', set && liveNames(set.segments));
  if (constraints?.length === 0) {
    const message = 'the segment has no constraints, so everybody is in it; give it some';
    mistakes.push({ code: 'empty_segment', path: 'constraints', message });
  }
  return constraints ? [...mistakes, ...lintAllOf(constraints)] : mistakes;
}
