import { isNote } from '../codes/transfer.ts';
import type { Plan, ReachList, ShownImpact } from '../editing/plan-schema.ts';
import { reachChangeText } from '../editing/reach-wording.ts';
import type { ChangeList, EntityChange } from '../history/change-schema.ts';
import { changeText, differenceLines } from '../history/wording.ts';
import { quote } from '../refusal.ts';
import type { Session } from './session.ts';
import { counted } from './terminal.ts';

export interface PlanOptions {
  dryRun?: boolean;
  yes?: boolean;
}

interface Planned<P extends Plan> {
  /** The set that changes, if it is not the session's. */
  set?: string;
  preview(): Promise<P>;
  /** Must be refused unless the set is still as the preview saw it. */
  commit(shown: P): Promise<P>;
  /** What to say below the changes. */
  notes?(plan: P): string[];
}

const SIGNS: Record<EntityChange['action'], string> = {
  create: '+',
  revive: '+',
  update: '~',
  archive: '-',
  remove: '-',
};

const REACH_SHOWN = 20;

export function countOf({ changes, omittedChanges }: ChangeList): number {
  return changes.length + omittedChanges;
}

export function changeLines({ changes, omittedChanges }: ChangeList): string[] {
  const lines = changes.flatMap((change) => [
    `${SIGNS[change.action]} ${changeText(change)}`,
    ...differenceLines(change).map((line) => `    ${line}`),
  ]);
  return omittedChanges > 0 ? [...lines, `and ${counted(omittedChanges, 'more change')}`] : lines;
}

/** A `!` marks each flag that more users get. */
export function reachLines({ reach, omittedReach }: ReachList): string[] {
  if (reach.length === 0) return [];
  const lines = reach.slice(0, REACH_SHOWN).map((change) => `${change.widens ? '!' : ' '} ${reachChangeText(change)}`);
  const more = reach.length - lines.length + omittedReach;
  return [
    'Who has each flag, before and after:',
    ...lines,
    ...(more > 0 ? [`  and ${counted(more, 'more flag')}`] : []),
  ];
}

export function showWarnings({ terminal }: Session, { warnings, findings = [] }: ShownImpact): void {
  const labelOf = (index: number): string => (findings[index] && isNote(findings[index]) ? 'note' : 'warning');
  terminal.remark(warnings.map((text, index) => `${labelOf(index)}: ${text}`));
}

export function outcomeOf(plan: Plan, set: string): string {
  const changes = counted(countOf(plan), 'change');
  if (plan.committed) return `Committed ${changes} to ${quote(set)} as revision ${plan.revision}.`;
  if (countOf(plan) === 0) return `No changes to ${quote(set)}.`;
  return `${changes} to ${quote(set)} against revision ${plan.revision}. Nothing was committed.`;
}

/** Shows a plan, asks if somebody is there to answer, and commits exactly what was shown. */
export async function planThenCommit<P extends Plan>(
  session: Session,
  { dryRun, yes }: PlanOptions,
  { set: target, preview, commit, notes = () => [] }: Planned<P>,
): Promise<P> {
  const { terminal, wantsJson } = session;
  const set = target ?? (await session.setName());
  let plan = await preview();
  const commits = !dryRun && countOf(plan) > 0;
  const asks = commits && !yes && terminal.isInteractive;
  const lines = [...changeLines(plan), ...notes(plan), ...reachLines(plan)];
  if (!wantsJson) terminal.print(lines);
  else if (asks) terminal.remark(lines);
  showWarnings(session, plan);
  if (asks) await terminal.confirm(`Commit ${counted(countOf(plan), 'change')} to ${quote(set)}?`);
  if (commits) plan = await commit(plan);
  session.show(plan, () => [outcomeOf(plan, set)]);
  return plan;
}

/** Such as `"a", "b" and 40 more`. */
export function someOf(items: readonly string[], omitted = 0): string {
  const shown = items.slice(0, 10);
  const more = items.length - shown.length + omitted;
  return `${shown.join(', ')}${more > 0 ? ` and ${more} more` : ''}`;
}
