import { emptySet, type SetEntities } from '../model/content.ts';
import { type CatalogEntities, emptyCatalog } from './catalog.ts';
import { ChangeLog } from './log.ts';
import { Replica } from './replica.ts';
import type { Table } from './table.ts';

/** An instance forgets the sets that it used longest ago once it holds more than this. */
const CACHED_SETS = 256;
const CACHED_WEIGHT = 8 * 1024 * 1024;

/** One instance's view of the table: the catalog, and the sets that it has served lately. */
export class Store {
  readonly catalog: Replica<CatalogEntities>;
  readonly #sets = new Map<string, { replica: Replica<SetEntities>; lastUse: number }>();
  #uses = 0;

  constructor(
    readonly table: Table,
    readonly clock: () => number = Date.now,
  ) {
    this.catalog = new Replica(new ChangeLog(table, 'catalog', emptyCatalog), clock);
  }

  /** By the `id` of the set's catalog record. */
  set(id: string): Replica<SetEntities> {
    let cached = this.#sets.get(id);
    if (!cached) {
      const log = new ChangeLog<SetEntities>(this.table, `set#${id}`, emptySet);
      cached = { replica: new Replica(log, this.clock, () => this.#trim()), lastUse: 0 };
      this.#sets.set(id, cached);
    }
    cached.lastUse = ++this.#uses;
    return cached.replica;
  }

  #trim(): void {
    const latestFirst = [...this.#sets].sort(([, a], [, b]) => b.lastUse - a.lastUse);
    let weight = 0;
    for (const [rank, [id, { replica }]] of latestFirst.entries()) {
      weight += replica.weight;
      if (rank > 0 && (rank >= CACHED_SETS || weight > CACHED_WEIGHT)) this.#sets.delete(id);
    }
  }
}
