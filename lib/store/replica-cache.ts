import type { Entities } from './changes.ts';
import { estimateBytes, type LiveHeap, liveHeap } from './memory.ts';
import type { Replica } from './replica.ts';

// Shares of the process's memory.
/** The states alone may take this much. */
const STATES_SHARE = 1 / 4;
/** With more than this live on the heap, compiled and rendered forms go. */
const FULL_SHARE = 1 / 2;
/** With more than this, states go too: some of what is compiled from a segment lasts as long as the segment. */
const OVERFULL_SHARE = 3 / 4;
/** However large the latest set is, this much is left for others. */
const OTHERS_SHARE = 1 / 32;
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
    if (heap !== this.#lastHeap) this.#relieveHeap(heap.bytes / this.#memoryBytes);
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

  /** Halves what the sets take. The latest keeps all that it has. */
  #relieveHeap(share: number): void {
    if (share <= FULL_SHARE) return;
    const entries = this.#latestFirst().map(([, entry]) => entry);
    const warm = entries.slice(1).filter(({ isWarm }) => isWarm);
    let room = totalBytes(warm) / 2;
    for (const entry of warm) {
      room -= sizeOf(entry);
      if (room >= 0) continue;
      entry.replica.dropDerivedForms();
      entry.isWarm = false;
    }
    if (share > OVERFULL_SHARE && warm.length === 0) this.#trim(totalBytes(entries) / 2);
  }

  /** Keeps the latest set, and then each that still fits, so that small sets outlast large ones. */
  #trim(limit: number): void {
    const [latest, ...others] = this.#latestFirst();
    let room = Math.max(limit - (latest ? sizeOf(latest[1]) : 0), this.#memoryBytes * OTHERS_SHARE);
    for (const [id, entry] of others) {
      if (sizeOf(entry) > room) this.#entries.delete(id);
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
