import type { SetEntities } from '../model/content.ts';
import type { CatalogEntities } from './catalog.ts';
import type { ReportTrouble } from './damage.ts';
import { Codec } from './format.ts';
import { ChangeLog } from './log.ts';
import { CATALOG_LOG, SET_LOG } from './log-models.ts';
import { availableMemory } from './memory.ts';
import { Replica } from './replica.ts';
import { ReplicaCache } from './replica-cache.ts';
import type { Table } from './table.ts';

interface StoreOptions {
  /** What the process may use, from which the cache of sets is sized. */
  memoryBytes?: number;
  report?: ReportTrouble;
}

/** One instance's view of the table: the catalog, and the sets that it has served lately. */
export class Store {
  readonly catalog: Replica<CatalogEntities>;
  readonly #sets: ReplicaCache<SetEntities>;

  constructor(
    readonly table: Table,
    readonly clock: () => number = Date.now,
    { memoryBytes = availableMemory(), report = () => {} }: StoreOptions = {},
  ) {
    this.catalog = new Replica(new ChangeLog(table, 'catalog', new Codec(CATALOG_LOG), report), clock);
    const codec = new Codec(SET_LOG);
    this.#sets = new ReplicaCache(
      memoryBytes,
      (id, onChange) => new Replica(new ChangeLog(table, `set#${id}`, codec, report), clock, onChange),
    );
  }

  /** By the `id` of the set's catalog record. */
  set(id: string): Replica<SetEntities> {
    return this.#sets.get(id);
  }
}
