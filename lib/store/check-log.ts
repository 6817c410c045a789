import * as z from 'zod';
import { quote } from '../refusal.ts';
import type { Content, Entities } from './changes.ts';
import { DAMAGE_KINDS, DamagedItem, remedyFor } from './damage.ts';
import { type ChangeLog, sortKey } from './log.ts';
import type { Item } from './table.ts';

export const logProblemSchema = z.object({
  kind: z.enum([...DAMAGE_KINDS, 'invalid']),
  /** `state`: what apps get, and writes. `history`: only old revisions. `speed`: only how fast an instance starts. */
  affects: z.enum(['state', 'history', 'speed']),
  /** The table's keys of the item at fault. */
  item: z.object({ pk: z.string(), sk: z.string() }).optional(),
  message: z.string(),
  remedy: z.string(),
});

export type LogProblem = z.output<typeof logProblemSchema>;

export const STAGES = ['commits', 'checkpoints'] as const;

/** Where a check goes on. */
export interface Position {
  stage: (typeof STAGES)[number];
  revision: number;
}

export const START: Position = { stage: 'commits', revision: 1 };

/** What was found in one item, or in the state. */
interface Step {
  problems: LogProblem[];
  /** Of the item's text. Absent if the step read no one item. */
  length?: number;
  /** Absent after the last step. */
  next?: Position;
}

const INVALID_SHOWN = 20;

/** Reads every commit and checkpoint of a log, one at a time, and then validates its state. It writes nothing. */
export async function* checkLog<E extends Entities>(log: ChangeLog<E>, from: Position): AsyncGenerator<Step> {
  let loading: Promise<Content<E> | DamagedItem> | undefined;
  const loadState = (): Promise<Content<E> | DamagedItem> => {
    loading ??= orDamage(log.load().then(({ content }) => content));
    return loading;
  };

  if (from.stage === 'commits') {
    for await (const { revision, length, damage, message } of readCommits(log, from.revision)) {
      const problems = damage ? [commitProblem(damage, await loadState(), message)] : [];
      yield { problems, length, next: { stage: 'commits', revision: revision + 1 } };
    }
  }
  for await (const item of itemsFrom(log, log.checkpoints, from.stage === 'checkpoints' ? from.revision : 1)) {
    const read = await orDamage(log.readItem(item));
    const next = { stage: 'checkpoints', revision: Number(item.sk) + 1 } as const;
    if (read instanceof DamagedItem) yield { problems: [checkpointProblem(read)], length: 0, next };
    else yield { problems: [], length: read.length, next };
  }
  const state = await loadState();
  yield { problems: state instanceof DamagedItem ? [] : findInvalid(log, state) };
}

interface CommitRead {
  /** The last one that this is about. */
  revision: number;
  length?: number;
  damage?: DamagedItem;
  message?: string;
}

async function* readCommits<E extends Entities>(log: ChangeLog<E>, from: number): AsyncGenerator<CommitRead> {
  const missing = (first: number, last: number): CommitRead => ({
    revision: last,
    damage: log.missing(first),
    message: first < last ? `Commits ${first} to ${last} are missing.` : undefined,
  });
  // A checkpoint follows its commit, so one that is there before the commits are read says how far they must go.
  const checkpointed = await firstRevision(log.table.query({ pk: log.checkpoints, newestFirst: true, pageSize: 1 }));
  let expected = from;
  for await (const item of itemsFrom(log, log.commits, from)) {
    const revision = Number(item.sk);
    if (revision > expected) {
      // A Query can miss a commit that is made while it runs.
      const isThereNow = (await firstRevision(itemsFrom(log, log.commits, expected, 1))) < revision;
      if (isThereNow) return yield* readCommits(log, expected);
      yield missing(expected, revision - 1);
    }
    const read = await orDamage(log.readItem(item));
    yield read instanceof DamagedItem ? { revision, length: 0, damage: read } : { revision, length: read.length };
    expected = revision + 1;
  }
  if (checkpointed >= expected) yield missing(expected, checkpointed);
}

function commitProblem(damage: DamagedItem, state: object, message?: string): LogProblem {
  const { kind, pk, sk, problem } = damage;
  const affects = state instanceof DamagedItem && sk >= state.sk ? 'state' : 'history';
  const outcome =
    affects === 'state'
      ? 'Until then nothing can be changed, and lookups are stale or refused.'
      : 'Lookups and writes work meanwhile, but history and restore stop there.';
  const remedy = `${remedyFor(damage)} ${outcome}`;
  return { kind, affects, item: { pk, sk }, message: message ?? `Commit ${Number(sk)} ${problem}.`, remedy };
}

function checkpointProblem(damage: DamagedItem): LogProblem {
  const { kind, pk, sk, problem } = damage;
  const harmless = `Readers pass over it and read the commits. You may delete the item ${pk} ${sk} if those are whole.`;
  const remedy = kind === 'later_format' ? remedyFor(damage) : harmless;
  return { kind, affects: 'speed', item: { pk, sk }, message: `Checkpoint ${Number(sk)} ${problem}.`, remedy };
}

function findInvalid<E extends Entities>(log: ChangeLog<E>, state: Content<E>): LogProblem[] {
  const problems: LogProblem[] = [];
  for (const kind in state) {
    for (const [key, entity] of state[kind]) {
      const [issue] = log.codec.model.schemas[kind].safeParse(entity).error?.issues ?? [];
      if (!issue) continue;
      const message = `In ${kind}, ${quote(key)} is not valid at ${z.core.toDotPath(issue.path)}: ${issue.message}.`;
      const remedy = 'Write it again, remove it, or restore a revision in which it was whole.';
      if (problems.push({ kind: 'invalid', affects: 'state', message, remedy }) === INVALID_SHOWN) return problems;
    }
  }
  return problems;
}

function itemsFrom<E extends Entities>(
  log: ChangeLog<E>,
  pk: string,
  revision: number,
  pageSize?: number,
): AsyncGenerator<Item> {
  return log.table.query({ pk, from: sortKey(revision), to: sortKey(Number.POSITIVE_INFINITY), pageSize });
}

async function firstRevision(items: AsyncGenerator<Item>): Promise<number> {
  for await (const { sk } of items) return Number(sk);
  return 0;
}

/** An outage is no finding: it still rejects. */
function orDamage<T>(reading: Promise<T>): Promise<T | DamagedItem> {
  return reading.catch((error: unknown) => {
    if (error instanceof DamagedItem) return error;
    throw error;
  });
}
