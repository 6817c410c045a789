import { applyChanges, type Change, type Entities, toDraft } from './changes.ts';
import type { ChangeLog, Commit } from './log.ts';
import { estimateBytes } from './memory.ts';

/** A page ends once it has looked at so many commits, or so much of their text, however few of them match. */
const MAX_SCANNED = { commits: 5000, length: 32 * 1024 * 1024 };
/** It also ends once it holds so many changes, or so much heap, so that a run of large commits is never held at once. */
const MAX_HELD = { changes: 10_000, bytes: 16 * 1024 * 1024 };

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
  const scanned = { commits: 0, length: 0 };
  const held = { changes: 0, bytes: 0 };
  for await (const { length, ...commit } of log.newestFirst(from, only ? 500 : limit)) {
    const changes = commit.changes.filter(matches);
    if (changes.length > 0) commits.push({ ...commit, changes });
    scanned.commits += 1;
    scanned.length += length;
    held.changes += changes.length;
    held.bytes += estimateBytes(changes);
    const isFull = commits.length === limit || held.changes >= MAX_HELD.changes || held.bytes >= MAX_HELD.bytes;
    if (isFull || scanned.commits === MAX_SCANNED.commits || scanned.length >= MAX_SCANNED.length) {
      return { commits, next: commit.revision > 1 ? commit.revision - 1 : undefined };
    }
  }
  return { commits };
}
