import { randomUUID } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import { Refusal } from '../refusal.ts';
import { changesBetween, type Draft, type Entities, toDraft } from './changes.ts';
import { OUTAGE_MEMORY_MS, unavailable } from './connection.ts';
import { DamagedItem } from './damage.ts';
import type { Author, ChangeLog, Snapshot } from './log.ts';
import { isWithin, waitWhileHopeful } from './waiting.ts';

export { waitAtMost } from './waiting.ts';

/** How long a request waits for DynamoDB during a known outage, over all the logs that it reads. */
export const PATIENCE_MS = 250;
/** How much longer a request that has a state to fall back on waits for a log, while DynamoDB keeps answering. */
const OVERTIME_MS = 5000;
/** After a failed refresh, requests answer from memory for this long before one of them tries again. */
const PAUSE_MS = 1000;
const MAX_STALE_MS = 60 * 60 * 1000;
const RACE_FOR_MS = 15_000;
const LONGEST_BACK_OFF_MS = 1000;

interface Freshness {
  /** A state that was current less than this long ago will do. */
  maxAgeMs: number;
  /** When to stop waiting, if DynamoDB is known to be down. One that is merely slow is waited for. */
  deadline: number;
  /** Fail rather than fall back on the last good state. */
  strict?: boolean;
}

export interface Reading<E extends Entities> {
  readonly snapshot: Snapshot<E>;
  /** The snapshot holds every commit that was made before this time. */
  readonly currentAt: number;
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
  readonly #onChange: () => void;
  #known?: Reading<E>;
  #refreshing?: { startedAt: number; done: Promise<Reading<E>> };
  /** When a request last went without a refresh, unless one has succeeded since. */
  #failedAt?: number;
  #damage?: { error: DamagedItem; foundAt: number };
  #lastWrite: Promise<unknown> = Promise.resolve();

  constructor(
    readonly log: ChangeLog<E>,
    clock: () => number,
    onChange: () => void = () => {},
  ) {
    this.#clock = clock;
    this.#onChange = onChange;
  }

  /** What it holds in memory, however old. */
  get held(): Snapshot<E> | undefined {
    return this.#known?.snapshot;
  }

  /** Compiled and rendered forms are kept in weak maps under a state's `content`, so they go with that object. */
  dropDerivedForms(): void {
    if (!this.#known) return;
    const { snapshot } = this.#known;
    this.#known = { ...this.#known, snapshot: { ...snapshot, content: { ...snapshot.content } } };
  }

  async read({ maxAgeMs, deadline, strict }: Freshness): Promise<Reading<E>> {
    const known = this.#known;
    if (known && this.#isWithin(maxAgeMs, known.currentAt)) return known;
    if (strict || !known || this.#clock() - known.currentAt > MAX_STALE_MS) return this.#head(maxAgeMs, deadline);

    const reading = this.#isWithin(PAUSE_MS, this.#failedAt) ? undefined : await this.#tryRefresh(maxAgeMs, deadline);
    if (reading) return reading;
    const last = this.#known ?? known;
    return { ...last, staleSeconds: Math.max(1, Math.ceil((this.#clock() - last.currentAt) / 1000)) };
  }

  /** Commits an edit, unless it changes nothing. Writes of one instance take turns, so they do not race each other. */
  write<T>(write: Write<E, T>): Promise<{ result: T; snapshot: Snapshot<E> }> {
    const outcome = this.#lastWrite.then(() => this.#commit(write));
    // The queue keeps no result, which may hold whole revisions.
    const forget = (): void => {};
    this.#lastWrite = outcome.then(forget, forget);
    return outcome;
  }

  async #commit<T>({ edit, ...author }: Write<E, T>): Promise<{ result: T; snapshot: Snapshot<E> }> {
    const id = randomUUID();
    const giveUpAt = this.#clock() + RACE_FOR_MS;
    for (let attempt = 1; this.#clock() < giveUpAt; attempt++) {
      const startedAt = performance.now();
      const { snapshot: base } = await this.#head(0, this.#clock() + PATIENCE_MS);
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
      // Writers collide for as long as an attempt takes, so slow ones must spread further.
      const attemptMs = performance.now() - startedAt;
      await sleep(Math.random() * Math.min(LONGEST_BACK_OFF_MS, attemptMs * 2 ** attempt));
    }
    throw new Refusal(503, 'too_many_writers', 'Other writers kept getting there first. Nothing changed; try again.');
  }

  /** For a request that has a state to fall back on. */
  async #tryRefresh(maxAgeMs: number, deadline: number): Promise<Reading<E> | undefined> {
    const isOutage = this.#isWithin(OUTAGE_MEMORY_MS, this.#failedAt);
    // During an outage this request tries alone, and the others do not wait with it.
    if (isOutage) this.#failedAt = this.#clock();
    const isHopeless = (overtimeMs: number): boolean =>
      this.log.table.connection.isDown || (isOutage && this.#failedAt !== undefined) || overtimeMs >= OVERTIME_MS;
    try {
      return await this.#wait(this.#refresh(maxAgeMs), deadline, isHopeless);
    } catch {
      // The failure has been reported.
      this.#failedAt = this.#clock();
      return undefined;
    }
  }

  /** With nothing to fall back on it pays to wait through the retries, unless DynamoDB is known to be down. */
  async #head(maxAgeMs: number, deadline: number): Promise<Reading<E>> {
    if (this.#damage && this.#isWithin(Math.min(maxAgeMs, PAUSE_MS), this.#damage.foundAt)) throw this.#damage.error;
    const { connection } = this.log.table;
    const refresh = this.#refresh(maxAgeMs);
    return connection.isDown ? this.#wait(refresh, deadline, () => connection.isDown) : refresh;
  }

  /** A refresh that is given up on goes on, so that a large commit is not fetched from its start each time. */
  async #wait(
    refresh: Promise<Reading<E>>,
    deadline: number,
    isHopeless: (overtimeMs: number) => boolean,
  ): Promise<Reading<E>> {
    const reading = await waitWhileHopeful(deadline - this.#clock(), refresh, isHopeless);
    if (reading) return reading;
    this.log.table.connection.confirmOutage();
    const error = unavailable('DynamoDB is not answering in time. Try again shortly.');
    this.log.report('Refresh is late', { log: this.log.name, error });
    throw error;
  }

  /** Requests share a read that is under way, if it began late enough for them. */
  #refresh(maxAgeMs: number): Promise<Reading<E>> {
    if (this.#refreshing && this.#isWithin(maxAgeMs, this.#refreshing.startedAt)) return this.#refreshing.done;
    const startedAt = this.#clock();
    const done = (this.#known ? this.log.catchUp(this.#known.snapshot) : this.log.load())
      .then(
        (snapshot) => this.#learn(snapshot, startedAt),
        (error: unknown) => {
          if (error instanceof DamagedItem) this.#damage = { error, foundAt: startedAt };
          this.log.report('Refresh failed', { log: this.log.name, error });
          throw error;
        },
      )
      .finally(() => {
        if (this.#refreshing?.done === done) this.#refreshing = undefined;
      });
    this.#refreshing = { startedAt, done };
    return done;
  }

  /** Reads and writes finish in any order, and the revision must never go back. */
  #learn(snapshot: Snapshot<E>, currentAt: number): Reading<E> {
    const known = this.#known;
    const latest = known && known.snapshot.revision >= snapshot.revision ? known.snapshot : snapshot;
    this.#known = { snapshot: latest, currentAt: Math.min(this.#clock(), Math.max(currentAt, known?.currentAt ?? 0)) };
    this.#failedAt = undefined;
    this.#damage = undefined;
    if (latest !== known?.snapshot) this.#onChange();
    return this.#known;
  }

  #isWithin(ms: number, time: number | undefined): boolean {
    return isWithin(ms, time, this.#clock());
  }
}
