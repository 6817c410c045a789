import { TTL_ATTRIBUTE } from '../../store/table.ts';
import { Journal, type Position, type Seed } from './journal.ts';

/** An item as DynamoDB sends it, such as `{ pk: { S: 'log#catalog' } }`. */
export type WireItem = Record<string, { N?: string } | undefined>;

export interface KeyRange {
  gt?: string;
  gte?: string;
  lt?: string;
  lte?: string;
  reverse?: boolean;
}

interface Entry {
  /** The record itself, if there is no journal. */
  at: Position | string;
  expiresAt: number;
}

/** How much the journal grows between two looks at how much of it is dead. */
const TIDY_EVERY_BYTES = 2 ** 20;

/** A record with no item removes its key. */
export function toRecord(key: string, item?: WireItem): string {
  return JSON.stringify({ key, item });
}

function parseRecord(text: string): { key: string; item?: WireItem } {
  return JSON.parse(text);
}

/** Items in the order of their keys. With a folder, only the keys are in memory. */
export class Items {
  readonly #entries = new Map<string, Entry>();
  #sortedKeys: string[] = [];
  #journal: Journal | undefined;
  #lastChange: Promise<unknown> = Promise.resolve();
  #tidyAtLength = TIDY_EVERY_BYTES;

  static async inFolder(folder: string, findSeed: () => Promise<Seed>): Promise<Items> {
    const items = new Items();
    items.#journal = await Journal.open(folder, findSeed, (text, position) => {
      const { key, item } = parseRecord(text);
      items.#note(key, item, position);
    });
    items.#sortedKeys = [...items.#entries.keys()].sort();
    return items;
  }

  get origin(): string | undefined {
    return this.#journal?.origin;
  }

  get(key: string): WireItem | undefined {
    const entry = this.#entries.get(key);
    return entry && parseRecord(this.#read(entry)).item;
  }

  /** Finds its place anew for each item, so writes may come in between. */
  *values({ gt, gte = gt === undefined ? '' : after(gt), lte, lt, reverse }: KeyRange): Generator<WireItem> {
    let [from, below] = [gte, lte === undefined ? (lt ?? '\uffff') : after(lte)];
    for (;;) {
      const key = this.#sortedKeys[reverse ? this.#countBelow(below) - 1 : this.#countBelow(from)];
      const item = key !== undefined && key >= from && key < below && this.get(key);
      if (!item) return;
      yield item;
      if (reverse) below = key;
      else from = after(key);
    }
  }

  /** Readers see the item only once it is on disk. No item removes the key. */
  set(key: string, item?: WireItem): Promise<void> {
    const written = this.#lastChange.then(async () => {
      const text = toRecord(key, item);
      const at = (await this.#journal?.append(text)) ?? text;
      this.#sortedKeys.splice(this.#countBelow(key), this.#entries.has(key) ? 1 : 0, ...(item ? [key] : []));
      this.#note(key, item, at);
    });
    // Tidying that fails, as on a full disk, has changed nothing and is tried again later.
    this.#lastChange = written.then(() => this.#tidy()).catch(() => {});
    return written;
  }

  async close(): Promise<void> {
    await this.#lastChange;
    await this.#journal?.close();
  }

  #note(key: string, item: WireItem | undefined, at: Entry['at']): void {
    if (!item) this.#entries.delete(key);
    else this.#entries.set(key, { at, expiresAt: Number(item[TTL_ATTRIBUTE]?.N ?? Number.POSITIVE_INFINITY) * 1000 });
  }

  #read({ at }: Entry): string {
    return typeof at === 'string' ? at : (this.#journal?.read(at) ?? '');
  }

  #countBelow(key: string): number {
    let [low, high] = [0, this.#sortedKeys.length];
    while (low < high) {
      const middle = (low + high) >>> 1;
      if ((this.#sortedKeys[middle] ?? '') < key) low = middle + 1;
      else high = middle;
    }
    return low;
  }

  /** Rewrites the journal once more than half of it is items that were replaced or have expired. */
  async #tidy(): Promise<void> {
    const journal = this.#journal;
    if (!journal || journal.length < this.#tidyAtLength) return;
    this.#tidyAtLength = journal.length + TIDY_EVERY_BYTES;
    const now = Date.now();
    const live = [...this.#entries].filter(([, { expiresAt }]) => expiresAt > now);
    const liveBytes = live.reduce((sum, [, { at }]) => sum + (typeof at === 'string' ? 0 : at.bytes), 0);
    if (liveBytes > journal.length / 2) return;

    await journal.rewrite(this.#readAll(live), (positions) => {
      this.#entries.clear();
      for (const [index, [key, entry]] of live.entries()) {
        this.#entries.set(key, { ...entry, at: positions[index] ?? entry.at });
      }
      this.#sortedKeys = this.#sortedKeys.filter((key) => this.#entries.has(key));
    });
    this.#tidyAtLength = journal.length + TIDY_EVERY_BYTES;
  }

  *#readAll(entries: readonly [string, Entry][]): Generator<string> {
    for (const [, entry] of entries) yield this.#read(entry);
  }
}

/** The first of all texts that sort after this one. */
function after(key: string): string {
  return `${key}\0`;
}
