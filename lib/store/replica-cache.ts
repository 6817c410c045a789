import type { Entities } from './changes.ts';
import { estimateBytes, type LiveHeap, liveHeap } from './memory.ts';
import type { Replica } from './replica.ts';

/** Of the process's memory, all that lives between requests may take a half, and the states alone a quarter. */
const LIVE_SHARE = 1 / 2;
const STATES_SHARE = 1 / 4;
/** Forgetting states that take no more than this together would not relieve any heap. */
const LEAST_BYTES = 8 * 1024 * 1024;
/** What a replica takes before it holds anything. */
const EMPTY_BYTES = 8 * 1024;

interface Entry<E extends Entities> {
  replica: Replica<E>;
  lastUse: number;
  /** It may have been compiled or rendered since those forms were last dropped. */
  isWarm: boolean;
  /** The size of its state, unless that has changed since it was estimated. */
  bytes?: number;
}

/**
 * The replicas that an instance keeps. The size of their states is estimated. What is compiled and rendered from a
 * state takes from one to thirty times as much again, so that is measured on the heap, and is the first to go.
 */
export class ReplicaCache<E extends Entities> {
  readonly #entries = new Map<string, Entry<E>>();
  readonly #memoryBytes: number;
  readonly #create: (id: string, onChange: () => void) => Replica<E>;
  #uses = 0;
  #lastHeap: LiveHeap = liveHeap();

  constructor(memoryBytes: number, create: (id: string, onChange: () => void) => Replica<E>) {
    this.#memoryBytes = memoryBytes;
    this.#create = create;
  }

  get(id: string): Replica<E> {
    const entry = this.#entries.get(id) ?? this.#add(id);
    entry.lastUse = ++this.#uses;
    entry.isWarm = true;
    const heap = liveHeap();
    if (heap !== this.#lastHeap && heap.bytes > this.#memoryBytes * LIVE_SHARE) this.#relieveHeap();
    this.#lastHeap = heap;
    return entry.replica;
  }

  #add(id: string): Entry<E> {
    const onChange = (): void => {
      entry.bytes = undefined;
      if (this.#entries.size > 1) this.#trim(this.#memoryBytes * STATES_SHARE);
    };
    const entry: Entry<E> = { replica: this.#create(id, onChange), lastUse: 0, isWarm: false };
    this.#entries.set(id, entry);
    return entry;
  }

  /** Halves what the other sets take: their compiled forms if those can matter, or else their states. */
  #relieveHeap(): void {
    const others = this.#latestFirst()
      .slice(1)
      .map(([, entry]) => entry);
    const warm = others.filter(({ isWarm }) => isWarm);
    const warmBytes = totalBytes(warm);
    let room = warmBytes / 2;
    for (const entry of warm) {
      room -= sizeOf(entry);
      if (room >= 0) continue;
      entry.replica.dropDerivedForms();
      entry.isWarm = false;
    }
    if (warm.length === 0) this.#trim(Math.max(LEAST_BYTES, totalBytes([...this.#entries.values()]) / 2));
  }

  /** Keeps the latest set, and then each that still fits, so that a large set never pushes out a small one. */
  #trim(limit: number): void {
    let room = limit;
    for (const [rank, [id, entry]] of this.#latestFirst().entries()) {
      if (rank > 0 && sizeOf(entry) > Math.max(room, 0)) this.#entries.delete(id);
      else room -= sizeOf(entry);
    }
  }

  #latestFirst(): [string, Entry<E>][] {
    return [...this.#entries].sort(([, a], [, b]) => b.lastUse - a.lastUse);
  }
}

function sizeOf<E extends Entities>(entry: Entry<E>): number {
  entry.bytes ??= EMPTY_BYTES + estimateBytes(entry.replica.held);
  return entry.bytes;
}

function totalBytes<E extends Entities>(entries: Entry<E>[]): number {
  return entries.reduce((sum, entry) => sum + sizeOf(entry), 0);
}
