import { PROCESS_LIMITS } from './limits.ts';

export const PAGE_BYTES = 8192;

const SLOTS = PROCESS_LIMITS.shelfBytes / PAGE_BYTES;
const TABLE_BYTES = SLOTS * Int32Array.BYTES_PER_ELEMENT;
const FREE = 0;
/** Scripts of more than 2 MB must leave a quarter of the shelf, so that a hog cannot crowd out ordinary ones. */
const ORDINARY_PAGES = 256;
const RESERVED_SLOTS = SLOTS / 4;

/**
 * Holds the memory pages of scripts that wait for HTTP replies, each under a ticket above 0. Both threads share it, so
 * a waiting script occupies no worker, and survives when the worker is terminated because of another script.
 */
export class SuspendedMemory {
  readonly #tickets: Int32Array;
  readonly #addresses: Int32Array;
  readonly #pages: Uint8Array;

  constructor(readonly buffer = new SharedArrayBuffer(2 * TABLE_BYTES + PROCESS_LIMITS.shelfBytes)) {
    this.#tickets = new Int32Array(buffer, 0, SLOTS);
    this.#addresses = new Int32Array(buffer, TABLE_BYTES, SLOTS);
    this.#pages = new Uint8Array(buffer, 2 * TABLE_BYTES);
  }

  /** Keeps the pages of `memory` that begin at `addresses`. False if there is no room. */
  put(ticket: number, memory: Uint8Array, addresses: readonly number[], share = 1): boolean {
    const free = this.#slotsOf(FREE);
    const reserved = addresses.length > ORDINARY_PAGES ? RESERVED_SLOTS : SLOTS * (1 - share);
    if (addresses.length > free.length - reserved) return false;
    for (const [index, slot] of free.entries()) {
      const address = addresses[index];
      if (address === undefined) break;
      this.#tickets[slot] = ticket;
      this.#addresses[slot] = address;
      this.#pages.set(memory.subarray(address, address + PAGE_BYTES), slot * PAGE_BYTES);
    }
    return true;
  }

  /** Copies a ticket's pages back to where they came from. */
  restore(ticket: number, memory: Uint8Array): void {
    for (const slot of this.#slotsOf(ticket)) {
      memory.set(this.#pages.subarray(slot * PAGE_BYTES, (slot + 1) * PAGE_BYTES), this.#addresses[slot]);
    }
  }

  discard(ticket: number): void {
    for (const slot of this.#slotsOf(ticket)) this.#tickets[slot] = FREE;
  }

  #slotsOf(ticket: number): number[] {
    const slots: number[] = [];
    for (let slot = this.#tickets.indexOf(ticket); slot >= 0; slot = this.#tickets.indexOf(ticket, slot + 1)) {
      slots.push(slot);
    }
    return slots;
  }
}
