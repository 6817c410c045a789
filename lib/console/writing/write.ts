import type { Code } from '../../codes/index.ts';
import type { Plan, ShownImpact } from '../../editing/plan-schema.ts';
import type { History, HistoryEntry } from '../../history/history.ts';
import { isOvertaken } from '../api/request.ts';
import { askAboutImpact, codesOf, type Question } from '../release/impact.tsx';
import { queryText } from '../state/address.ts';
import { merge, same } from '../state/merge.ts';
import type { SetState, SetStore } from '../state/set-store.ts';
import { askAboutConflict } from './conflict.tsx';
import { ownDifferences } from './own-differences.ts';
import { previewEntities } from './preview.ts';
import type { Subject } from './subjects.ts';

const ATTEMPTS = 10;
const BACKOFF_MS = 100;

/** A subject as the user saw it when they decided to change it. */
export interface Seen<T> {
  store: SetStore;
  subject: Subject<T>;
  base: T;
  revision: number;
}

export interface Write<T> {
  /** What the user is doing, for a conflict to quote: "Turn it off". */
  intent: string;
  method: string;
  /** After the subject's own path. Such a route answers with a plan, and has a dry run. */
  ending?: string;
  body?: object;
  /** The user's version of the whole subject. It is merged with the other edits, and sent as the body. */
  mine?: T;
  /** Asked if the server has a warning. A change without one is urgent: no preview or conflict holds it up. */
  question?: Question;
  /** The question is asked even with nothing to warn of. */
  alwaysAsks?: boolean;
  /** Warnings that the user has had already, in the console's own words. */
  told?: Code[];
}

export interface Written<T> {
  /** What stood there just before. */
  replaced: T;
  impact?: ShownImpact;
}

/** After a conflict the user may drop their change. At any question they may put it off. */
type Outcome<T> = Written<T> | 'dropped' | 'put off';

/** What the user has agreed to so far: to write over this version of the subject, and with this impact. */
interface Consent<T> {
  seen: Seen<T>;
  answered?: { impact?: ShownImpact };
}

/**
 * Previews a change, asks if there is a warning, and writes with If-Match. Edits to the rest of the set are passed
 * over, unless they alter the impact. An edit to this subject is put to the user.
 */
export async function write<T>(seen: Seen<T>, change: Write<T>): Promise<Outcome<T>> {
  const consent: Consent<T> = { seen };
  for (;;) {
    const outcome = await seen.store.inTurn(() => tryToWrite(seen, change, consent));
    if (typeof outcome === 'string' || 'replaced' in outcome) return outcome;
    // Out of turn, so that a switch-off never waits for the answer.
    if (!(await askAboutImpact(outcome.question, outcome.impact))) return 'put off';
    consent.answered = outcome;
  }
}

async function tryToWrite<T>(
  seen: Seen<T>,
  change: Write<T>,
  consent: Consent<T>,
): Promise<Outcome<T> | { question: Question; impact?: ShownImpact }> {
  const { store, subject, base } = seen;
  const { method, ending = '', mine, question, told = [] } = change;
  for (let attempt = 1; ; attempt++) {
    const state = store.state.value;
    const theirs = state && subject.find(state);
    if (!state || !theirs) throw new Error(`Somebody has removed or archived this ${subject.kind}. See the history.`);
    const merged = mine && merge(base, mine, theirs);

    if (question && !same(consent.seen.base, theirs)) {
      const { edits, areOwn } = await editsSince(consent.seen, theirs, state.revision);
      const { asInHistory = (value) => value } = subject;
      const own = mine ? ownDifferences(asInHistory(base), asInHistory(mine)) : [];
      const clashes = merged?.clashes;
      const conflict = { name: subject.nameOf(base), edits, areOwn, intent: change.intent, own, clashes };
      const choice = areOwn && !clashes ? 'mine' : await askAboutConflict({ ...conflict, segments: state.segments });
      if (choice !== 'mine') return choice ? 'dropped' : 'put off';
      consent.seen = { ...seen, base: theirs, revision: state.revision };
    }

    try {
      const impact = question && (await preview(seen, change, state, theirs, merged?.value));
      if (question && needsAsking(subject, change, consent, impact)) return { question, impact };
      const { body: answer, revision } = await store.request<Plan>(method, subject.path + ending, {
        body: merged ? subject.toBody(merged.value, theirs) : change.body,
        revision: !question && attempt > 1 ? undefined : state.revision,
        told: [...told, ...codesOf(impact)],
      });
      if (revision > state.revision) store.ownRevisions.add(revision);
      const isLiveFlag = subject.kind === 'flag' && method !== 'DELETE';
      await (isLiveFlag ? store.refreshFlag(subject.nameOf(base), revision) : store.refresh());
      return { replaced: theirs, impact: ending ? answer : impact };
    } catch (error) {
      if (!isOvertaken(error) || attempt === ATTEMPTS) throw error;
      await new Promise((resolve) => setTimeout(resolve, (attempt - 1) * BACKOFF_MS));
      await store.refresh();
    }
  }
}

async function preview<T>(
  { store, subject }: Seen<T>,
  { method, ending, body }: Write<T>,
  state: SetState,
  stored: T,
  edited?: T,
): Promise<ShownImpact | undefined> {
  const { revision } = state;
  if (ending)
    return (await store.request<Plan>(method, `${subject.path}${ending}?dryRun=true`, { body, revision })).body;
  const entities = edited ? subject.afterPut(edited, stored) : subject.afterDelete(stored, state);
  return previewEntities(store, entities, revision);
}

function needsAsking<T>(
  { kind }: Subject<T>,
  { alwaysAsks, told = [] }: Write<T>,
  { answered }: Consent<T>,
  impact?: ShownImpact,
): boolean {
  if (answered) return !same(gistOf(answered.impact), gistOf(impact));
  const isWarned = codesOf(impact).some((code) => !told.some((each) => each === code));
  // The page of a segment or a script does not show the flags' own rules.
  const reachesOthers = kind !== 'flag' && impact !== undefined && impact.reach.length > 0;
  return alwaysAsks || isWarned || reachesOthers;
}

/** Without the times, which move with the clock for a step that starts now. */
function gistOf(impact?: ShownImpact): unknown {
  const reach = impact?.reach.map(({ later, ...change }) => ({ ...change, later: later?.after }));
  return [reach, impact?.findings.map(({ code, subject, path }) => [code, subject, path])];
}

/** The subject's latest edits, and whether it is certain that this tab made them all. */
async function editsSince<T>(
  seen: Seen<T>,
  theirs: T,
  head: number,
): Promise<{ edits: HistoryEntry[]; areOwn: boolean }> {
  const { store, subject, base, revision } = seen;
  const names = [subject.nameOf(base), subject.nameOf(theirs)];
  const query = {
    flag: subject.kind === 'flag' ? names[0] : '',
    from: head,
    limit: Math.max(1, Math.min(100, head - revision)),
  };
  const { entries, next = 0 } = await store.get<History>(`/api/admin/history${queryText(query)}`);
  const edits = entries
    .map((entry) => ({
      ...entry,
      changes: entry.changes.filter(({ kind, name }) => kind === subject.kind && names.includes(name)),
    }))
    .filter((entry) => entry.revision > revision && entry.changes.length + entry.omittedChanges > 0);
  const areAll = edits.length > 0 && next <= revision;
  return { edits, areOwn: areAll && edits.every((entry) => store.ownRevisions.has(entry.revision)) };
}
