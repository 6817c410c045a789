import * as z from 'zod';
import { describeReach } from '../../../lib/editing/reach-changes.ts';
import { describeChanges, toTransitions } from '../../../lib/history/changes.ts';
import type { Plan } from '../../../lib/history/plan-schema.ts';
import { queryBoolean } from '../../../lib/http/input.ts';
import type { EditOptions, OpenSet } from '../../../lib/http/open-set.ts';
import { ByteBudget } from '../../../lib/model/byte-budget.ts';
import type { SetContent, SetDraft, SetEntities } from '../../../lib/model/content.ts';
import { Refusal } from '../../../lib/refusal.ts';
import { applyChanges, toDraft } from '../../../lib/store/changes.ts';
import type { Snapshot } from '../../../lib/store/log.ts';

/** With a promotion's two lists of names and the reach, these leave over a megabyte of Lambda's six to spare. */
const CHANGES_BYTES = 3.5 * 1024 * 1024;
const WARNINGS_BYTES = 64 * 1024;
export const NAMES_BYTES = 512 * 1024;

export const forWriters = { group: 'guidon', role: 'write', headers: ['If-Match'] } as const;

/** Strict, so that a misspelt `dryRun` cannot commit. */
export const dryRunQuery = z.strictObject({ dryRun: queryBoolean.default(false) });

/** Makes an edit and describes it. Whatever the edit returns goes into the answer, its warnings first among all. */
export async function planEdit<T extends { warnings: string[] }>(
  set: OpenSet,
  action: string,
  edit: (draft: SetDraft, base: Snapshot<SetEntities>) => T | Promise<T>,
  options: EditOptions,
): Promise<T & Plan> {
  const { result, changes, warnings } = await set.edit(
    action,
    async (draft, base) => ({ before: base.content, outcome: await edit(draft, base) }),
    options,
  );
  const all = [...result.outcome.warnings, ...warnings];
  const shown = new ByteBudget(WARNINGS_BYTES).take(all);
  const after = applyChanges(toDraft<SetEntities>(result.before), changes);
  return {
    revision: set.revision,
    committed: !options.dryRun && changes.length > 0,
    ...result.outcome,
    ...describeChanges(toTransitions(result.before, changes), CHANGES_BYTES),
    ...describeReach(result.before, after, set.record.timeZone, set.now),
    warnings: shown.length < all.length ? [...shown, `And ${all.length - shown.length} more warnings.`] : shown,
  };
}

export async function contentAt(set: OpenSet, revision: number): Promise<SetContent> {
  if (revision > set.revision) {
    throw new Refusal(404, 'revision_not_found', `There is no revision ${revision}. The latest is ${set.revision}.`);
  }
  return revision === set.revision ? set.content : (await set.log.load(revision)).content;
}
