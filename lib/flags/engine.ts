import type { CompiledFlag, CompiledSet } from './compiled-set.ts';
import { Evaluation } from './evaluation.ts';
import type { Question, ScriptRunner, Verdict } from './verdict.ts';

export { type CompiledFlag, type CompiledSet, compileSet } from './compiled-set.ts';

/** The verdicts on some flags of `set`, in their order. It answers with a promise only if a script has to run. */
export function evaluate(
  set: CompiledSet,
  flags: readonly CompiledFlag[],
  question: Question,
  runScript: ScriptRunner,
): Verdict[] | Promise<Verdict[]> {
  return new Evaluation(set, flags, question).verdicts(runScript);
}
