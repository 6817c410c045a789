import { type CompiledSet, compileSet } from '../engine/index.ts';
import type { SetContent, SetEntities } from '../model/content.ts';
import type { AliasRecord, SetRecord } from '../store/catalog.ts';
import type { ChangeLog, Snapshot } from '../store/log.ts';
import type { Replica } from '../store/replica.ts';
import type { Call } from './call.ts';

const compiledSets = new WeakMap<SetContent, { timeZone: string; compiled: CompiledSet }>();

/** A set as one request sees it. After an edit it shows the new revision. */
export class OpenSet {
  readonly #replica: Replica<SetEntities>;
  #snapshot: Snapshot<SetEntities>;

  private constructor(
    readonly record: SetRecord,
    readonly call: Call,
    replica: Replica<SetEntities>,
    snapshot: Snapshot<SetEntities>,
  ) {
    this.#replica = replica;
    this.#snapshot = snapshot;
    call.revision = snapshot.revision;
  }

  static async open(call: Call): Promise<OpenSet> {
    const record = call.admission.set;
    if (!record) throw new Error(`${call.route.path} was admitted without a set`);
    const replica = call.services.store.set(record.id);
    return new OpenSet(record, call, replica, await call.read(replica));
  }

  /** The alias by which the caller named the set. The set's own name must then stay out of the answer. */
  get alias(): AliasRecord | undefined {
    return this.call.admission.alias;
  }

  get snapshot(): Snapshot<SetEntities> {
    return this.#snapshot;
  }

  get revision(): number {
    return this.#snapshot.revision;
  }

  get content(): SetContent {
    return this.#snapshot.content;
  }

  /** The instant of the request. */
  get now(): number {
    return this.call.now;
  }

  get log(): ChangeLog<SetEntities> {
    return this.#replica.log;
  }

  /** The same object until the revision or the time zone changes, so it can key a WeakMap of rendered answers. */
  get compiled(): CompiledSet {
    const { timeZone } = this.record;
    let cached = compiledSets.get(this.content);
    if (cached?.timeZone !== timeZone) {
      cached = { timeZone, compiled: compileSet(this.content, timeZone) };
      compiledSets.set(this.content, cached);
    }
    return cached.compiled;
  }

  /** Call this before refusing a flag as unknown: another instance may just have made it. */
  async recheck(): Promise<void> {
    this.show(await this.call.recheck(this.#replica));
  }

  /** Moves on to a later revision. */
  show(snapshot: Snapshot<SetEntities>): void {
    this.#snapshot = snapshot;
    this.call.revision = snapshot.revision;
  }
}
