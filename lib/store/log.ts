import { isJsonObject } from '../model/schemas.ts';
import { applyChanges, type Change, type Content, type Draft, type Entities, toDraft } from './changes.ts';
import { DamagedItem, type ReportTrouble } from './damage.ts';
import { type Carried, type Codec, carryOn, type Decoded, LATEST_FORMAT, type StoredChange } from './format.ts';
import { loadPayload, storePayload } from './payload.ts';
import { type Item, type Table, unavailable } from './table.ts';

/** A cold start reads one checkpoint and fewer commits than this, none of them larger than `LARGE_COMMIT`. */
const CHECKPOINT_EVERY = 16;
const LARGE_COMMIT = 64 * 1024;
/** A reader that has caught up on so many commits, or so much text, and is still behind, looks for a checkpoint. */
const FAR_BEHIND = { commits: 16 * CHECKPOINT_EVERY, length: 1024 * 1024 };

export interface Snapshot<E extends Entities> {
  readonly revision: number;
  readonly content: Content<E>;
  /** What a later release stored, which only the log looks at. */
  readonly carried: Carried;
}

/** Who made a commit. `id` tells it from others of its kind, and `name` is for people. */
export interface Actor {
  /** `key` or `system`, unless a later release wrote the commit. */
  kind: string;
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
  /** The partition keys of its items. */
  readonly commits: string;
  readonly checkpoints: string;

  constructor(
    readonly table: Table,
    readonly name: string,
    readonly codec: Codec<E>,
    readonly report: ReportTrouble,
  ) {
    this.commits = `log#${name}`;
    this.checkpoints = `checkpoint#${name}`;
  }

  /** The state at the head, or at a revision that the log is known to have reached. */
  async load(revision = Number.POSITIVE_INFINITY): Promise<Snapshot<E>> {
    const start = (await this.#latestCheckpoint(1, revision)) ?? this.#empty();
    const { snapshot } = await this.#replay(start, revision);
    if (Number.isFinite(revision) && snapshot.revision < revision) throw this.missing(snapshot.revision + 1);
    return snapshot;
  }

  /** The state at the head. A later checkpoint saves a long replay, and leads past damage. */
  async catchUp(base: Snapshot<E>): Promise<Snapshot<E>> {
    let reached = base;
    let damage: DamagedItem | undefined;
    try {
      const { snapshot, isBehind } = await this.#replay(base, Number.POSITIVE_INFINITY, FAR_BEHIND);
      if (!isBehind) return snapshot;
      reached = snapshot;
    } catch (error) {
      if (!(error instanceof DamagedItem)) throw error;
      damage = error;
    }
    const checkpoint = await this.#latestCheckpoint(damage ? Number(damage.sk) : reached.revision + 1);
    if (damage && !checkpoint) throw damage;
    if (damage) this.report('Damage passed over', { log: this.name, error: damage });
    return (await this.#replay(checkpoint ?? reached)).snapshot;
  }

  /** Commits from a revision that the log has reached back to the first, each with the length of its text. */
  async *newestFirst(from: number, pageSize: number): AsyncGenerator<Commit<E> & { length: number }> {
    let revision = from;
    for await (const item of this.table.query({ pk: this.commits, to: sortKey(from), newestFirst: true, pageSize })) {
      if (Number(item.sk) !== revision) break;
      const { known: changes, length } = await this.readItem(item);
      yield { revision: revision--, id: `${item.id}`, at: `${item.at}`, ...authorOf(item), changes, length };
    }
    if (revision > 0) throw this.missing(revision);
  }

  /**
   * Puts the commit after `base` and gives the new state, or nothing if another writer was first. The condition
   * accepts the commit's own id, so a Put that is repeated after a lost reply wins again and adds nothing.
   */
  async append(base: Snapshot<E>, commit: Omit<Commit<E>, 'revision'>): Promise<Snapshot<E> | undefined> {
    const { id, at, by, reason, action } = commit;
    const revision = base.revision + 1;
    const encoded = this.codec.encode(commit.changes, base.carried);
    const text = JSON.stringify(encoded.changes);
    const item = await this.#itemFor(this.commits, revision, encoded.format, text);
    // A reader of format 1 knows only `actor`.
    const header = { id, at, by: { ...by }, actor: by.name, reason, action };
    const won = await this.table.put({ ...item, ...header }, { attribute: 'id', equals: id }).catch((cause) => {
      throw unavailable('DynamoDB did not confirm the write. Read the state to see whether it was made.', cause);
    });
    if (!won) return undefined;

    const next = advance(toDraft(base.content), base.carried, revision, this.codec.decode(encoded));
    if (revision % CHECKPOINT_EVERY === 0 || (revision > 1 && text.length > LARGE_COMMIT)) await this.#checkpoint(next);
    return next;
  }

  /** The changes of a commit or of a checkpoint, and the length of their text. */
  async readItem(item: Item): Promise<Decoded<E> & { length: number }> {
    const { format } = item;
    if (typeof format !== 'number') throw new DamagedItem('unreadable', item, 'has no format');
    if (format > LATEST_FORMAT) {
      const problem = `has format ${format}, and this release reads up to format ${LATEST_FORMAT}`;
      throw new DamagedItem('later_format', item, problem);
    }
    const text = await loadPayload(this.table, item);
    try {
      const changes: unknown = JSON.parse(text);
      if (Array.isArray(changes) && changes.every(isChange)) {
        return { ...this.codec.decode({ format, changes }), length: text.length };
      }
    } catch {
      // The error is left out, because its message quotes the text.
    }
    throw new DamagedItem('unreadable', item, 'is not a list of changes');
  }

  missing(revision: number): DamagedItem {
    return new DamagedItem('missing', { pk: this.commits, sk: sortKey(revision) }, 'is missing');
  }

  /**
   * A Query is no snapshot, and can show N+2 without N+1. But N+1 was written before N+2, so the next Query shows it,
   * and a gap that is seen twice is damage.
   */
  async #replay(
    base: Snapshot<E>,
    upTo = Number.POSITIVE_INFINITY,
    enough?: typeof FAR_BEHIND,
  ): Promise<{ snapshot: Snapshot<E>; isBehind?: true }> {
    let snapshot = base;
    let draft: Draft<E> | undefined;
    let length = 0;
    let gap: number | undefined;
    while (snapshot.revision < upTo) {
      let hasGap = false;
      const range = { pk: this.commits, from: sortKey(snapshot.revision + 1), to: sortKey(upTo) };
      for await (const item of this.table.query(range)) {
        hasGap = Number(item.sk) !== snapshot.revision + 1;
        if (hasGap) break;
        if (enough && (snapshot.revision - base.revision >= enough.commits || length >= enough.length)) {
          return { snapshot, isBehind: true };
        }
        const changes = await this.readItem(item);
        draft ??= toDraft(base.content);
        snapshot = advance(draft, snapshot.carried, snapshot.revision + 1, changes);
        length += changes.length;
      }
      if (!hasGap) break;
      if (gap === snapshot.revision + 1) throw this.missing(gap);
      gap = snapshot.revision + 1;
    }
    return { snapshot };
  }

  /** The commit stands without it: readers start from an earlier checkpoint. */
  async #checkpoint({ revision, content, carried }: Snapshot<E>): Promise<void> {
    try {
      const { format, changes } = this.codec.encodeState(content, carried);
      await this.table.put(await this.#itemFor(this.checkpoints, revision, format, JSON.stringify(changes)));
    } catch (error) {
      this.report('Checkpoint not written', { log: this.name, error });
    }
  }

  async #latestCheckpoint(from: number, upTo = Number.POSITIVE_INFINITY): Promise<Snapshot<E> | undefined> {
    if (from > upTo) return undefined;
    const range = { pk: this.checkpoints, from: sortKey(from), to: sortKey(upTo), newestFirst: true, pageSize: 1 };
    for await (const item of this.table.query(range)) {
      try {
        return advance(this.codec.model.empty(), new Map(), Number(item.sk), await this.readItem(item));
      } catch (error) {
        if (!(error instanceof DamagedItem)) throw error;
        this.report('Damage passed over', { log: this.name, error });
      }
    }
    return undefined;
  }

  #empty(): Snapshot<E> {
    return { revision: 0, content: this.codec.model.empty(), carried: new Map() };
  }

  async #itemFor(pk: string, revision: number, format: number, text: string): Promise<Item> {
    return { pk, sk: sortKey(revision), format, ...(await storePayload(this.table, text)) };
  }
}

export function sortKey(revision: number): string {
  return String(Math.min(revision, 1e12 - 1)).padStart(12, '0');
}

/** Applies the changes to `draft`, which becomes the snapshot's content. */
function advance<E extends Entities>(
  draft: Draft<E>,
  carried: Carried,
  revision: number,
  changes: Decoded<E>,
): Snapshot<E> {
  return { revision, content: applyChanges(draft, changes.known), carried: carryOn(carried, changes) };
}

function isChange(change: unknown): change is StoredChange {
  if (!isJsonObject(change) || typeof change.kind !== 'string' || typeof change.key !== 'string') return false;
  return change.value === undefined || isJsonObject(change.value);
}

/** A commit of release 0.1.0 has only `actor`, a key's name. */
function authorOf({ by, actor, reason, action }: Item): Author {
  return {
    by: isJsonObject(by) ? { kind: `${by.kind}`, id: `${by.id}`, name: `${by.name}` } : keyActor(`${actor}`),
    ...(typeof reason === 'string' && { reason }),
    action: `${action}`,
  };
}
