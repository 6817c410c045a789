import type { CompiledFlag, CompiledSet } from './compiled-set.ts';
import { Evaluation } from './evaluation.ts';
import type { Question, ScriptRunner, Verdict } from './verdict.ts';

// The rest of Guidon uses the engine only through this file.

export { NO_VARIANT } from '../model/values.ts';
export { type CompiledFlag, type CompiledSet, compileSet } from './compiled-set.ts';
export { compileConstraints } from './constraints.ts';
export { toContext, toProperties } from './context.ts';
export { Broken, Diagnostics } from './diagnostics.ts';
export { explain } from './explain.ts';
export { type Gate, gatesAt, scheduledInstants } from './gates.ts';
export { UnleashGroup } from './hashes/unleash.ts';
export { hasPatterns, patternLimits } from './patterns/budget.ts';
export { flagProblems, type Problem, segmentProblems } from './problems.ts';
export { measureReach, type Reach } from './reach.ts';
export { instantOf } from './strategies/parameters.ts';
export type { Rule } from './strategies/rule.ts';
export { OTHER_LANGUAGES } from './strategies/script.ts';
export { STRATEGIES } from './strategies/table.ts';
export type { Context, Override, Question, Reason, ScriptOutcome, ScriptRunner, Verdict } from './verdict.ts';

/** The verdicts on some flags of `set`, in their order. It answers with a promise only if a script has to run. */
export function evaluate(
  set: CompiledSet,
  flags: readonly CompiledFlag[],
  question: Question,
  runScript: ScriptRunner,
): Verdict[] | Promise<Verdict[]> {
  return new Evaluation(set, flags, question).verdicts(runScript);
}
