import type { History, HistoryEntry } from '../../history/history.ts';
import { isOvertaken } from '../api/request.ts';
import { queryText } from '../state/address.ts';
import { merge, same } from '../state/merge.ts';
import type { SetStore } from '../state/set-store.ts';
import { askAboutConflict } from './conflict.tsx';
import { ownDifferences } from './own-differences.ts';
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
  /** After the subject's own path. */
  ending?: string;
  body?: object;
  /** The user's version of the whole subject. It is merged with the other edits, and sent as the body. */
  mine?: T;
  /** It is right whatever others have done, so no conflict holds it up. */
  isUrgent?: boolean;
}

interface Outcome<T> {
  /** What stood there just before, if the change was written. */
  replaced?: T;
  /** After a conflict the user may put the choice off, as well as drop their change. */
  isPutOff?: boolean;
}

/** Writes with If-Match. Edits to the rest of the set are passed over; an edit to this subject is put to the user. */
export function write<T>(seen: Seen<T>, change: Write<T>): Promise<Outcome<T>> {
  const { store, subject, base } = seen;
  const { intent, method, ending = '', mine, isUrgent } = change;
  return store.inTurn(async () => {
    let accepted = seen;
    for (let attempt = 1; ; attempt++) {
      const state = store.state.value;
      const theirs = state && subject.find(state);
      if (!state || !theirs) throw new Error(`Somebody has removed or archived this ${subject.kind}. See the history.`);
      const merged = mine && merge(base, mine, theirs);

      if (!isUrgent && !same(accepted.base, theirs)) {
        const { edits, areOwn } = await editsSince(accepted, theirs, state.revision);
        const name = subject.nameOf(base);
        const clashes = merged?.clashes;
        const own = mine ? ownDifferences(base, mine) : [];
        const conflict = { name, edits, areOwn, intent, own, clashes, segments: state.segments };
        const choice = areOwn && !clashes ? 'mine' : await askAboutConflict(conflict);
        if (choice !== 'mine') return { isPutOff: choice === undefined };
        accepted = { ...seen, base: theirs, revision: state.revision };
      }

      try {
        const body = merged ? subject.parseBody(merged.value) : change.body;
        const condition = isUrgent && attempt > 1 ? undefined : state.revision;
        const { revision } = await store.request(method, subject.path + ending, { body, revision: condition });
        if (revision > state.revision) store.ownRevisions.add(revision);
        const isLiveFlag = subject.kind === 'flag' && method !== 'DELETE';
        await (isLiveFlag ? store.refreshFlag(subject.nameOf(base), revision) : store.refresh());
        return { replaced: theirs };
      } catch (error) {
        if (!isOvertaken(error) || attempt === ATTEMPTS) throw error;
        await new Promise((resolve) => setTimeout(resolve, (attempt - 1) * BACKOFF_MS));
        await store.refresh();
      }
    }
  });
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
