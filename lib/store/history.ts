import { applyChanges, type Change, type Entities, toDraft } from './changes.ts';
import type { ChangeLog, Commit } from './log.ts';

/** One page looks at no more commits than this, however few of them match. */
const MAX_SCANNED = 5000;
/** A page ends once its commits hold this many changes, so that a run of imports is not held in memory at once. */
const MAX_CHANGES = 10_000;

/** An entity before and after a commit. One side is missing if the commit made or removed it. */
export type Transition<E extends Entities> = {
  [Kind in keyof E]: { kind: Kind; key: string; before?: E[Kind]; after?: E[Kind] };
}[keyof E];

export interface HistoryEntry<E extends Entities> extends Omit<Commit<E>, 'changes'> {
  transitions: Transition<E>[];
}

interface HistoryQuery<E extends Entities> {
  /** The newest revision to show. */
  from: number;
  limit: number;
  /** Only this entity's changes. */
  only?: { kind: keyof E; key: string };
}

interface HistoryPage<E extends Entities> {
  /** Newest first. */
  entries: HistoryEntry<E>[];
  /** The `from` of the next page, unless this one reached the first commit. */
  next?: number;
}

/** A commit stores only what it put, so what was there before comes from replaying the page onto an earlier state. */
export async function readHistory<E extends Entities>(
  log: ChangeLog<E>,
  query: HistoryQuery<E>,
): Promise<HistoryPage<E>> {
  const { commits, next } = await matchingCommits(log, query);
  const oldest = commits.at(-1);
  if (!oldest) return { entries: [], next };

  const state = toDraft((await log.load(oldest.revision - 1)).content);
  const entries = commits.toReversed().map(({ changes, ...header }) => {
    const transitions = changes.map(({ kind, key, value }) => ({
      kind,
      key,
      before: state[kind].get(key),
      after: value,
    }));
    applyChanges(state, changes);
    return { ...header, transitions };
  });
  return { entries: entries.reverse(), next };
}

async function matchingCommits<E extends Entities>(
  log: ChangeLog<E>,
  { from, limit, only }: HistoryQuery<E>,
): Promise<{ commits: Commit<E>[]; next?: number }> {
  const matches = (change: Change<E>): boolean => !only || (change.kind === only.kind && change.key === only.key);
  const commits: Commit<E>[] = [];
  let scanned = 0;
  let held = 0;
  for await (const commit of log.newestFirst(from, only ? 500 : limit)) {
    const changes = commit.changes.filter(matches);
    if (changes.length > 0) commits.push({ ...commit, changes });
    held += changes.length;
    if (commits.length === limit || held >= MAX_CHANGES || ++scanned === MAX_SCANNED) {
      return { commits, next: commit.revision > 1 ? commit.revision - 1 : undefined };
    }
  }
  return { commits };
}
