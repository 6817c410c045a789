import { withPercentage } from '../../model/ramp.ts';
import type { JsonObject, RampStep, Strategy } from '../../model/schemas.ts';
import { Broken } from '../diagnostics.ts';
import type { Rule } from './rule.ts';

/** A rollout that grows with the clock. At any moment it is one plain rollout, so a caller is hashed or drawn once. */
export function ramped(
  first: Rule,
  strategy: Strategy,
  steps: readonly RampStep[],
  compile: (parameters: JsonObject) => Rule | Broken,
): Rule {
  const stages: { from: number; rule: Rule }[] = [];
  const due = steps.filter(({ paused }) => !paused).sort((a, b) => Date.parse(a.at) - Date.parse(b.at));
  for (const { percentage, at } of due) {
    const rule = compile(withPercentage(strategy, percentage).parameters);
    const reached = (stages.at(-1)?.rule ?? first).rollout?.share ?? 0;
    if (!(rule instanceof Broken) && (rule.rollout?.share ?? 0) > reached) stages.push({ from: Date.parse(at), rule });
  }
  const at = (now: number): Rule => stages.findLast(({ from }) => from <= now)?.rule ?? first;
  return { reason: 'split', at, instants: stages.map(({ from }) => from), test: (run) => at(run.now).test(run) };
}
