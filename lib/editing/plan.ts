import { describeChanges, toTransitions } from '../history/changes.ts';
import { ByteBudget } from '../model/byte-budget.ts';
import type { Edited } from './edit-set.ts';
import type { Plan, ShownImpact } from './plan-schema.ts';

/** With a promotion's two lists of names, these leave a megabyte of Lambda's six to spare. */
const CHANGES_BYTES = 3.25 * 1024 * 1024;
const REACH_BYTES = 128 * 1024;
const WARNINGS_BYTES = 192 * 1024;

/** An edit as its answer describes it, cut to fit. */
export function toPlan(edited: Edited<unknown>, revision: number, isDryRun: boolean): Plan {
  return {
    revision,
    committed: !isDryRun && edited.changes.length > 0,
    ...describeChanges(toTransitions(edited.before, edited.changes), CHANGES_BYTES),
    ...showImpact(edited),
  };
}

export function showImpact({ reach: all, warnings: found }: Pick<Edited<unknown>, 'reach' | 'warnings'>): ShownImpact {
  const reach = new ByteBudget(REACH_BYTES).take(all);
  const findings = new ByteBudget(WARNINGS_BYTES).take(found).map(({ refusal: _refusal, ...finding }) => finding);
  const more = findings.length < found.length ? [`And ${found.length - findings.length} more warnings.`] : [];
  const warnings = [...findings.map(({ message }) => message), ...more];
  return { reach, omittedReach: all.length - reach.length, warnings, findings };
}
