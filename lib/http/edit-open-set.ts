import { type Edit, type Edited, type EditRequest, editSet, previewEdit } from '../editing/edit-set.ts';
import { parseIfMatch } from './if-match.ts';
import { impactHeaders } from './impact-headers.ts';
import type { OpenSet } from './open-set.ts';

export interface EditOptions extends Pick<EditRequest, 'lenient' | 'strict' | 'intent'> {
  /** Check everything, and commit nothing. */
  dryRun?: boolean;
}

/**
 * Runs `editSet` for a request, with its key and its `If-Match`, and puts the impact into the answer's headers.
 * It is no method of `OpenSet`, so that the check Lambda, which never writes, loads nothing of editing.
 */
export async function editOpenSet<T>(
  set: OpenSet,
  action: string,
  edit: Edit<T>,
  { dryRun, ...options }: EditOptions = {},
): Promise<Edited<T>> {
  const { services, author, now, replyHeaders } = set.call;
  const request = { ...options, ...author, set: set.record, action, now, ifRevision: parseIfMatch(set.call) };
  if (dryRun) return previewEdit(services, request, set.snapshot, edit);

  const { snapshot, ...edited } = await editSet(services, request, edit);
  set.show(snapshot);
  Object.assign(replyHeaders, impactHeaders(edited));
  return edited;
}
