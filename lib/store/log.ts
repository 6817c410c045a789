import { foldRamps } from '../model/ramp-forms.ts';
import {
  applyChanges,
  type Change,
  type Content,
  changesToBuild,
  type Draft,
  type Entities,
  toDraft,
} from './changes.ts';
import { DamagedItem, loadPayload, storePayload } from './payload.ts';
import { type Item, type Table, unavailable } from './table.ts';

const FORMAT = 1;

/** A cold start reads one checkpoint and fewer commits than this, none of them larger than `LARGE_COMMIT`. */
const CHECKPOINT_EVERY = 16;
const LARGE_COMMIT = 64 * 1024;

export interface Snapshot<E extends Entities> {
  readonly revision: number;
  readonly content: Content<E>;
  /** The length of all the text that it was built from: an upper bound of its size, by which caches are trimmed. */
  readonly weight: number;
}

/** Who made a commit. `id` tells it from others of its kind, and `name` is for people. */
export interface Actor {
  kind: 'key' | 'system';
  id: string;
  name: string;
}

export function keyActor(name: string): Actor {
  return { kind: 'key', id: name, name };
}

export function systemActor(name: string): Actor {
  return { kind: 'system', id: name, name };
}

export interface Author {
  by: Actor;
  /** Why, in the author's own words. */
  reason?: string;
  /** What was asked for, in a few words. */
  action: string;
}

export interface Commit<E extends Entities> extends Author {
  revision: number;
  id: string;
  /** ISO 8601, by the writer's clock. */
  at: string;
  changes: Change<E>[];
}

/** One append-only log in the table, with its checkpoints. It caches nothing. */
export class ChangeLog<E extends Entities> {
  readonly #commits: string;
  readonly #checkpoints: string;
  readonly #empty: () => Draft<E>;

  constructor(
    readonly table: Table,
    id: string,
    empty: () => Draft<E>,
  ) {
    this.#commits = `log#${id}`;
    this.#checkpoints = `checkpoint#${id}`;
    this.#empty = empty;
  }

  /** The state at a revision, or at the head if that is earlier. */
  async load(revision = Number.POSITIVE_INFINITY): Promise<Snapshot<E>> {
    return this.catchUp(await this.#latestCheckpoint(revision), revision);
  }

  /** Applies later commits. A Query is no snapshot and can show N+2 without N+1, so it stops at a gap. */
  async catchUp(base: Snapshot<E>, upTo = Number.POSITIVE_INFINITY): Promise<Snapshot<E>> {
    if (base.revision >= upTo) return base;
    let { revision, weight } = base;
    let draft: Draft<E> | undefined;
    for await (const item of this.table.query({ pk: this.#commits, from: sortKey(revision + 1), to: sortKey(upTo) })) {
      if (Number(item.sk) !== revision + 1) break;
      const { changes, length } = await this.#changesOf(item);
      draft = applyChanges(draft ?? toDraft(base.content), changes);
      revision += 1;
      weight += length;
    }
    return draft ? { revision, content: draft, weight } : base;
  }

  /** Commits from a revision back to the first. */
  async *newestFirst(from: number, pageSize: number): AsyncGenerator<Commit<E>> {
    for await (const item of this.table.query({ pk: this.#commits, to: sortKey(from), newestFirst: true, pageSize })) {
      const { changes } = await this.#changesOf(item);
      const { sk, id, at, actor, action } = item;
      yield { revision: Number(sk), id: `${id}`, at: `${at}`, by: keyActor(`${actor}`), action: `${action}`, changes };
    }
  }

  /**
   * Puts the commit after `base` and gives the new state, or nothing if another writer was first. The condition
   * accepts the commit's own id, so a Put that is repeated after a lost reply wins again and adds nothing.
   */
  async append(base: Snapshot<E>, commit: Omit<Commit<E>, 'revision'>): Promise<Snapshot<E> | undefined> {
    const { changes, by, ...header } = commit;
    const revision = base.revision + 1;
    const text = JSON.stringify(changes);
    const item = { ...(await this.#itemFor(this.#commits, revision, text)), ...header, actor: by.name };
    const won = await this.table.put(item, { attribute: 'id', equals: commit.id }).catch((cause: unknown) => {
      throw unavailable('DynamoDB did not confirm the write. Read the state to see whether it was made.', cause);
    });
    if (!won) return undefined;

    const next = { revision, content: applyChanges(toDraft(base.content), changes), weight: base.weight + text.length };
    if (revision % CHECKPOINT_EVERY === 0 || (revision > 1 && text.length > LARGE_COMMIT)) await this.#checkpoint(next);
    return next;
  }

  async #checkpoint({ revision, content }: Snapshot<E>): Promise<void> {
    try {
      await this.table.put(await this.#itemFor(this.#checkpoints, revision, JSON.stringify(changesToBuild(content))));
    } catch {
      // The commit stands without it: readers start from an earlier checkpoint.
    }
  }

  async #latestCheckpoint(upTo: number): Promise<Snapshot<E>> {
    const range = { pk: this.#checkpoints, to: sortKey(upTo), newestFirst: true, pageSize: 1 };
    for await (const item of this.table.query(range)) {
      try {
        const { changes, length } = await this.#changesOf(item);
        return { revision: Number(item.sk), content: applyChanges(this.#empty(), changes), weight: length };
      } catch (error) {
        if (!(error instanceof DamagedItem)) throw error;
      }
    }
    return { revision: 0, content: this.#empty(), weight: 0 };
  }

  async #itemFor(pk: string, revision: number, text: string): Promise<Item> {
    return { pk, sk: sortKey(revision), format: FORMAT, ...(await storePayload(this.table, text)) };
  }

  async #changesOf(item: Item): Promise<{ changes: Change<E>[]; length: number }> {
    if (item.format !== FORMAT) {
      throw new DamagedItem(`${item.pk} ${item.sk} has format ${item.format}, and this release reads ${FORMAT}`);
    }
    const text = await loadPayload(this.table, item);
    try {
      const changes = JSON.parse(text);
      for (const change of changes)
        if (change.value?.strategies?.[1]?.constraints) change.value = foldRamps(change.value);
      return { changes, length: text.length };
    } catch (cause) {
      throw new DamagedItem(`${item.pk} ${item.sk} is not JSON`, { cause });
    }
  }
}

function sortKey(revision: number): string {
  return String(Math.min(revision, 1e12 - 1)).padStart(12, '0');
}
