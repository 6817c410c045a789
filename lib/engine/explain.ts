import type { Explanation, Step } from '../model/explain-schema.ts';
import type { Flag } from '../model/schemas.ts';
import type { CompiledFlag, CompiledSet } from './compiled-set.ts';
import { quoteValue } from './diagnostics.ts';
import { Evaluation } from './evaluation.ts';
import { Trace } from './trace.ts';
import type { Question, ScriptRunner, Verdict } from './verdict.ts';

/** Evaluates as `evaluate` does, and keeps the steps. They quote rules, so they are for callers who may read those. */
export async function explain(
  set: CompiledSet,
  flags: readonly CompiledFlag[],
  question: Question,
  runScript: ScriptRunner,
): Promise<Explanation[]> {
  const traces = new Map<CompiledFlag, Trace>();
  const verdicts = await new Evaluation(set, flags, question, traces).verdicts(runScript);
  return verdicts.map((verdict, index) => {
    const { id: _id, ...shown } = verdict;
    const flag = flags[index];
    const trace = (flag && traces.get(flag)) ?? new Trace();
    const steps = flag ? withUntried(trace.steps, flag.definition) : [];
    return { ...shown, summary: summarize(verdict, steps, trace), steps };
  });
}

const REMARKS_SHOWN = 3;

/** The cause, and then the fields that the rules which decided could not read, since those are often the real cause. */
function summarize(verdict: Verdict, steps: Step[], { remarks }: Trace): string {
  const cause = causeOf(verdict, steps);
  const outcome = verdict.on ? 'pass' : 'fail';
  const checks = steps.flatMap((step) => (step.outcome === outcome ? step.checks : []));
  const all = new Set(checks.flatMap((check) => (check.outcome === outcome && remarks.get(check)) || []));
  const unsaid = [...all].filter((remark) => !cause.includes(remark)).slice(0, REMARKS_SHOWN);
  const note = unsaid.length > 0 ? ` Note that ${unsaid.join('; ')}.` : '';
  return `${verdict.on ? 'On' : 'Off'} because ${cause}.${note}`;
}

/** Lists every strategy in the flag's own order, those that were not tried too. */
function withUntried(steps: Step[], flag: Flag): Step[] {
  const tried = new Map(steps.map((step) => [step.index, step]));
  const strategies = flag.strategies.map(({ name, title, disabled }, index): Step => {
    const message = `the strategy ${quoteValue(title || name)} ${disabled ? 'is disabled' : 'was not needed'}`;
    return tried.get(index) ?? { kind: 'strategy', outcome: 'skipped', name, index, message, checks: [] };
  });
  const before = steps.filter(({ kind }) => kind !== 'strategy' && kind !== 'variant');
  return [...before, ...strategies, ...steps.filter(({ kind }) => kind === 'variant')];
}

function causeOf({ on, reason, problem }: Verdict, steps: Step[]): string {
  if (problem !== undefined) return `a rule cannot be evaluated: ${problem.replace(/\.$/, '')}`;
  const decisive = steps.find(({ kind, outcome }) => {
    if (reason === 'override') return kind === 'override';
    if (on) return kind === 'strategy' && outcome === 'pass';
    return outcome === 'unknown' || (outcome === 'fail' && kind !== 'strategy');
  });
  if (decisive) return withDetail(decisive);
  const [only, ...others] = steps.filter(({ outcome }) => outcome === 'fail');
  if (!only) return 'all its strategies are disabled';
  return others.length === 0 ? withDetail(only) : `none of its ${others.length + 1} strategies passes`;
}

function withDetail({ message, outcome, checks }: Step): string {
  const check = outcome === 'pass' ? checks.at(-1) : checks.find((each) => each.outcome === outcome);
  if (!check) return message;
  const isRequirement = outcome !== 'pass' && check.threshold === undefined && check.seen !== undefined;
  if (isRequirement) return `${message} (wanted: ${check.message}; seen: ${quoteValue(check.seen)})`;
  return `${message} (${outcome !== 'pass' && check.kind !== 'rule' ? 'wanted: ' : ''}${check.message})`;
}
