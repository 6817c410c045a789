import { randomUUID } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import { Refusal } from '../refusal.ts';
import { changesBetween, type Draft, type Entities, toDraft } from './changes.ts';
import type { Author, ChangeLog, Snapshot } from './log.ts';
import { unavailable } from './table.ts';

/** How long a request that has a state to fall back on waits for DynamoDB, over all the logs that it reads. */
export const PATIENCE_MS = 250;
/** After a failed refresh, requests answer from memory for this long before one of them tries again. */
const PAUSE_MS = 1000;
const MAX_STALE_MS = 60 * 60 * 1000;
const RACE_FOR_MS = 15_000;

interface Freshness {
  /** A state that was current less than this long ago will do. */
  maxAgeMs: number;
  /** When to stop waiting for DynamoDB and answer from the last good state. */
  deadline: number;
  /** For writes: wait for the head, and fail rather than fall back. */
  strict?: boolean;
}

interface Reading<E extends Entities> {
  readonly snapshot: Snapshot<E>;
  /** Present when DynamoDB did not confirm the snapshot in time: how long ago it last did. */
  readonly staleSeconds?: number;
}

interface Write<E extends Entities, T> extends Author {
  /** Changes a copy of the head. It runs again after each lost race, so it must have no other effect. */
  edit(draft: Draft<E>, base: Snapshot<E>): T | Promise<T>;
}

/** A log's state in memory. It refreshes only inside requests, because Lambda freezes an instance between them. */
export class Replica<E extends Entities> {
  readonly #clock: () => number;
  readonly #onGrowth: () => void;
  #known?: { snapshot: Snapshot<E>; currentAt: number };
  #refreshing?: { startedAt: number; done: Promise<Snapshot<E>> };
  #pausedUntil = 0;
  #lastWrite: Promise<unknown> = Promise.resolve();

  constructor(
    readonly log: ChangeLog<E>,
    clock: () => number,
    onGrowth: () => void = () => {},
  ) {
    this.#clock = clock;
    this.#onGrowth = onGrowth;
  }

  get weight(): number {
    return this.#known?.snapshot.weight ?? 0;
  }

  async read({ maxAgeMs, deadline, strict }: Freshness): Promise<Reading<E>> {
    const known = this.#known;
    if (known && this.#isWithin(maxAgeMs, known.currentAt)) return known;
    if (strict || !known || this.#clock() - known.currentAt > MAX_STALE_MS) {
      return { snapshot: await this.#head(maxAgeMs, deadline) };
    }

    if (this.#clock() >= this.#pausedUntil) {
      // During an outage this request tries alone, and the others do not wait with it.
      if (this.#pausedUntil > 0) this.#pausedUntil = deadline + PAUSE_MS;
      const snapshot = await this.#by(deadline, this.#refresh(maxAgeMs));
      if (snapshot) return { snapshot };
      this.#pausedUntil = this.#clock() + PAUSE_MS;
    }
    const { snapshot, currentAt } = this.#known ?? known;
    return { snapshot, staleSeconds: Math.max(1, Math.ceil((this.#clock() - currentAt) / 1000)) };
  }

  /** Commits an edit, unless it changes nothing. Writes of one instance take turns, so they do not race each other. */
  write<T>(write: Write<E, T>): Promise<{ result: T; snapshot: Snapshot<E> }> {
    const outcome = this.#lastWrite.then(() => this.#commit(write));
    this.#lastWrite = outcome.catch(() => {});
    return outcome;
  }

  async #commit<T>({ edit, ...author }: Write<E, T>): Promise<{ result: T; snapshot: Snapshot<E> }> {
    const id = randomUUID();
    const giveUpAt = performance.now() + RACE_FOR_MS;
    for (let attempt = 1; performance.now() < giveUpAt; attempt++) {
      const base = await this.#head(0, this.#clock() + PATIENCE_MS);
      const draft = toDraft(base.content);
      const result = await edit(draft, base);
      const changes = changesBetween(base.content, draft);
      if (changes.length === 0) return { result, snapshot: base };

      const now = this.#clock();
      const snapshot = await this.log.append(base, { id, at: new Date(now).toISOString(), ...author, changes });
      if (snapshot) {
        this.#learn(snapshot, now);
        return { result, snapshot };
      }
      await sleep(Math.random() * Math.min(500, 5 * 2 ** attempt));
    }
    throw new Refusal(503, 'too_many_writers', 'Other writers kept getting there first. Nothing changed; try again.');
  }

  /** With nothing to fall back on it pays to wait past the deadline, unless DynamoDB is known to be down. */
  async #head(maxAgeMs: number, deadline: number): Promise<Snapshot<E>> {
    const refresh = this.#refresh(maxAgeMs);
    const snapshot = await (this.log.table.isDown ? this.#by(deadline, refresh) : refresh);
    if (!snapshot) throw unavailable('DynamoDB is not answering. Try again shortly.');
    return snapshot;
  }

  /** Requests share a read that is under way, if it began late enough for them. */
  #refresh(maxAgeMs: number): Promise<Snapshot<E>> {
    if (this.#refreshing && this.#isWithin(maxAgeMs, this.#refreshing.startedAt)) return this.#refreshing.done;
    const startedAt = this.#clock();
    const done = (this.#known ? this.log.catchUp(this.#known.snapshot) : this.log.load())
      .then((snapshot) => this.#learn(snapshot, startedAt))
      .finally(() => {
        if (this.#refreshing?.done === done) this.#refreshing = undefined;
      });
    this.#refreshing = { startedAt, done };
    return done;
  }

  /** Reads and writes finish in any order, and the revision must never go back. */
  #learn(snapshot: Snapshot<E>, currentAt: number): Snapshot<E> {
    const known = this.#known;
    const latest = known && known.snapshot.revision >= snapshot.revision ? known.snapshot : snapshot;
    this.#known = { snapshot: latest, currentAt: Math.min(this.#clock(), Math.max(currentAt, known?.currentAt ?? 0)) };
    this.#pausedUntil = 0;
    if (latest !== known?.snapshot) this.#onGrowth();
    return latest;
  }

  /** A refresh that misses the deadline goes on, so that a large commit is not fetched from its start each time. */
  #by(deadline: number, refresh: Promise<Snapshot<E>>): Promise<Snapshot<E> | undefined> {
    return waitAtMost(deadline - this.#clock(), refresh);
  }

  /** A clock that was set back must not make a state fresh. */
  #isWithin(maxAgeMs: number, time: number): boolean {
    const age = this.#clock() - time;
    return age >= 0 && age < maxAgeMs;
  }
}

/** The result of `work`, or undefined if it fails or is late. Late work goes on. */
export function waitAtMost<T>(ms: number, work: Promise<T>): Promise<T | undefined> {
  return new Promise((resolve) => {
    const timer = setTimeout(resolve, Math.max(0, ms), undefined);
    work.then(resolve, () => resolve(undefined)).finally(() => clearTimeout(timer));
  });
}
