import { checkEdit } from '../editing/integrity.ts';
import { rampFindings } from '../editing/ramp-findings.ts';
import { scriptFindings } from '../editing/script-findings.ts';
import { type CompiledSet, compileSet } from '../engine/index.ts';
import type { SetContent, SetDraft, SetEntities } from '../model/content.ts';
import { Refusal } from '../refusal.ts';
import type { AliasRecord, SetRecord } from '../store/catalog.ts';
import { applyChanges, type Change, changesBetween, toDraft } from '../store/changes.ts';
import type { ChangeLog, Snapshot } from '../store/log.ts';
import type { Replica } from '../store/replica.ts';
import type { Call } from './call.ts';
import { HEADERS, headerText } from './headers.ts';
import { checkIfMatch } from './if-match.ts';

export interface EditOptions {
  /** For imports and restores: keep a rule that cannot be evaluated, and warn of it. */
  lenient?: boolean;
  /** Check everything, and commit nothing. */
  dryRun?: boolean;
}

interface Edited<T> {
  result: T;
  /** Empty if the edit came to nothing, which makes no commit. */
  changes: Change<SetEntities>[];
  warnings: string[];
}

/** Changes the draft's maps by putting new entities. It runs again after a lost race, so it has no other effect. */
export type Edit<T> = (draft: SetDraft, base: Snapshot<SetEntities>) => T | Promise<T>;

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

  /** The one way to change a set: one atomic commit, after `If-Match`, the limits and the model's rules. */
  async edit<T>(action: string, edit: Edit<T>, { lenient, dryRun }: EditOptions = {}): Promise<Edited<T>> {
    const run: Edit<Edited<T>> = async (draft, base) => {
      this.#show(base);
      checkIfMatch(this.#call, base.revision);
      const result = await edit(draft, base);
      const changes = changesBetween<SetEntities>(base.content, draft);
      return { result, changes, warnings: await this.#check(base.content, changes, lenient) };
    };
    if (dryRun) return run(toDraft<SetEntities>(this.content), this.#snapshot);

    const { result: edited, snapshot } = await this.#replica.write({ actor: this.#call.key.name, action, edit: run });
    this.#show(snapshot);
    const [first, ...others] = edited.warnings;
    if (first !== undefined) {
      const more = others.length > 0 ? ` (and ${others.length} more)` : '';
      this.#call.replyHeaders[HEADERS.warning] = headerText(first.slice(0, 400) + more);
    }
    return edited;
  }

  async #check(before: SetContent, changes: Change<SetEntities>[], lenient = false): Promise<string[]> {
    if (changes.length === 0) return [];
    const after = applyChanges(toDraft<SetEntities>(before), changes);
    const findings = [
      ...checkEdit(before, after),
      ...rampFindings(before, after, this.#call.now),
      ...(await scriptFindings(this.#call.services.sandbox, before, after)),
    ];
    for (const { refusal, message } of findings) {
      if (refusal && !lenient) throw new Refusal(refusal.status, refusal.code, message);
    }
    return findings.map(({ message }) => message);
  }

  #show(snapshot: Snapshot<SetEntities>): void {
    this.#snapshot = snapshot;
    this.#call.revision = snapshot.revision;
  }
}
