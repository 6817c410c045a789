import { type AdminFlag, adminFlag, type LastSeen } from '../../../lib/dialects/unleash/admin-flag.ts';
import type { Edit } from '../../../lib/editing/edit-set.ts';
import { type CompiledFlag, type CompiledSet, evaluate, type Question } from '../../../lib/engine/index.ts';
import type { Call } from '../../../lib/http/call.ts';
import { editOpenSet } from '../../../lib/http/edit-open-set.ts';
import { HEADERS } from '../../../lib/http/headers.ts';
import type { OpenSet } from '../../../lib/http/open-set.ts';
import type { Flag } from '../../../lib/model/schemas.ts';
import { Refusal } from '../../../lib/refusal.ts';
import { PATIENCE_MS, waitAtMost } from '../../../lib/store/replica.ts';
import { readLastSeen } from '../../../lib/usage/counts.ts';
import { answerWith, buildQuestion, verdictsFor } from '../../verdicts.ts';

/** Gives the answer Knora's toggle header, and refuses a bad one in the request. */
export async function showToggles(call: Call, set: OpenSet): Promise<void> {
  await verdictsFor(call, set, { context: {} }, () => []);
}

/** How this request shows flags. */
export async function flagViewer(call: Call, set: OpenSet): Promise<(flag: Flag) => AdminFlag> {
  const [lastSeen] = await Promise.all([lastSeenOf(call, set), showToggles(call, set)]);
  return (flag) => adminFlag(flag, set.content, call.now, lastSeen);
}

/** Commits an edit and shows the flag. A bad toggle header is refused before the commit, never after it. */
export async function editFlag(call: Call, set: OpenSet, action: string, edit: Edit<Flag>): Promise<AdminFlag> {
  const [lastSeen, flag] = await Promise.all([lastSeenOf(call, set), editWithToggles(call, set, action, edit)]);
  return adminFlag(set.content.flags.get(flag.name) ?? flag, set.content, call.now, lastSeen);
}

export async function editWithToggles(call: Call, set: OpenSet, action: string, edit: Edit<Flag>): Promise<Flag> {
  return (await withToggles(call, set, () => editOpenSet(set, action, edit))).result;
}

/** Runs a write, and gives the answer the toggle header as it stands afterwards. */
export async function withToggles<T>(call: Call, set: OpenSet, write: () => Promise<T>): Promise<T> {
  const question = await buildQuestion(call, set, { context: {} });
  await showUnscripted(call, set.compiled, question);
  const result = await write();
  const afterwards = await buildQuestion(call, set, { context: {} }).catch((error: unknown) => {
    // The edit took away a toggle or a version that the request's header names.
    if (error instanceof Refusal) return { context: {}, now: call.now };
    throw error;
  });
  await showUnscripted(call, set.compiled, afterwards);
  return result;
}

/** A kill switch must never wait for a script, so a write's header leaves out the toggles that one may decide. */
async function showUnscripted(call: Call, set: CompiledSet, question: Question): Promise<void> {
  const needsScript = (flag?: CompiledFlag): boolean =>
    flag?.enabled === true &&
    !question.overrides?.has(flag.name) &&
    (flag.plan.scripted || flag.plan.dependencies.some(({ parent }) => needsScript(set.get(parent))));
  const requestToggles = set.requestToggles.filter((flag) => !needsScript(flag));
  delete call.replyHeaders[HEADERS.toggles];
  await answerWith(evaluate, call, { ...set, requestToggles }, [], question);
}

/** Usage is a remark on a flag: no answer fails or waits long for it. */
function lastSeenOf({ now, staleSeconds, services }: Call, set: OpenSet): Promise<LastSeen> {
  const { store, logger } = services;
  if (staleSeconds !== undefined) return Promise.resolve(undefined);
  const reading = readLastSeen(store.table, set.record.id, now).catch((error: unknown) => {
    logger.warn('Usage could not be read', { error });
    return undefined;
  });
  return waitAtMost(3 * PATIENCE_MS, reading);
}
