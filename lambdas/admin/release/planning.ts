import * as z from 'zod';
import type { Edit } from '../../../lib/editing/edit-set.ts';
import { toPlan } from '../../../lib/editing/plan.ts';
import type { Plan } from '../../../lib/editing/plan-schema.ts';
import { type EditOptions, editOpenSet } from '../../../lib/http/edit-open-set.ts';
import { queryBoolean } from '../../../lib/http/input.ts';
import type { OpenSet } from '../../../lib/http/open-set.ts';
import type { SetContent } from '../../../lib/model/content.ts';
import { Refusal } from '../../../lib/refusal.ts';

export const NAMES_BYTES = 512 * 1024;

export const forWriters = { group: 'guidon', role: 'write', headers: ['If-Match'] } as const;

/** Strict, so that a misspelt `dryRun` cannot commit. */
export const dryRunQuery = z.strictObject({ dryRun: queryBoolean.default(false) });

/** Makes an edit and describes it. Whatever the edit returns goes into the answer too. */
export async function planEdit<T extends object>(
  set: OpenSet,
  action: string,
  edit: Edit<T>,
  options: EditOptions,
): Promise<T & Plan> {
  const edited = await editOpenSet(set, action, edit, options);
  return { ...edited.result, ...toPlan(edited, set.revision, options.dryRun === true) };
}

export async function contentAt(set: OpenSet, revision: number): Promise<SetContent> {
  if (revision > set.revision) {
    throw new Refusal(404, 'revision_not_found', `There is no revision ${revision}. The latest is ${set.revision}.`);
  }
  return revision === set.revision ? set.content : (await set.log.load(revision)).content;
}
