import { type Edit, type Edited, type EditRequest, editSet, previewEdit } from '../editing/edit-set.ts';
import { type CompiledSet, compileSet } from '../engine/index.ts';
import type { SetContent, SetEntities } from '../model/content.ts';
import type { AliasRecord, SetRecord } from '../store/catalog.ts';
import type { ChangeLog, Snapshot } from '../store/log.ts';
import type { Replica } from '../store/replica.ts';
import type { Call } from './call.ts';
import { parseIfMatch } from './if-match.ts';
import { impactHeaders } from './impact-headers.ts';

export interface EditOptions extends Pick<EditRequest, 'lenient' | 'strict' | 'intent'> {
  /** Check everything, and commit nothing. */
  dryRun?: boolean;
}

const compiledSets = new WeakMap<SetContent, { timeZone: string; compiled: CompiledSet }>();

/** A set as one request sees it. After `edit` it shows the new revision. */
export class OpenSet {
  readonly #call: Call;
  readonly #replica: Replica<SetEntities>;
  #snapshot: Snapshot<SetEntities>;

  private constructor(
    readonly record: SetRecord,
    call: Call,
    replica: Replica<SetEntities>,
    snapshot: Snapshot<SetEntities>,
  ) {
    this.#call = call;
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
    return this.#call.admission.alias;
  }

  get revision(): number {
    return this.#snapshot.revision;
  }

  get content(): SetContent {
    return this.#snapshot.content;
  }

  /** The instant of the request. */
  get now(): number {
    return this.#call.now;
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
    this.#show(await this.#call.recheck(this.#replica));
  }

  /** Runs `editSet` for this request, with its key and its `If-Match`, and puts the impact into the answer's headers. */
  async edit<T>(action: string, edit: Edit<T>, { dryRun, ...options }: EditOptions = {}): Promise<Edited<T>> {
    const { services, author, now, replyHeaders } = this.#call;
    const request = { ...options, ...author, set: this.record, action, now, ifRevision: parseIfMatch(this.#call) };
    if (dryRun) return previewEdit(services, request, this.#snapshot, edit);

    const { snapshot, ...edited } = await editSet(services, request, edit);
    this.#show(snapshot);
    Object.assign(replyHeaders, impactHeaders(edited));
    return edited;
  }

  #show(snapshot: Snapshot<SetEntities>): void {
    this.#snapshot = snapshot;
    this.#call.revision = snapshot.revision;
  }
}
