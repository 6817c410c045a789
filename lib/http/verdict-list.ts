import { hash } from 'node:crypto';
import type { CompiledFlag, CompiledSet } from '../flags/engine.ts';
import type { Verdict } from '../flags/verdict.ts';
import { digestOf, Reply } from './reply.ts';

/** One verdict as JSON, or nothing to leave it out. It may depend on nothing but its arguments. */
export type RenderVerdict = (verdict: Verdict, flag: CompiledFlag) => string | undefined;

/** A rendered verdict, with 64 bits of its hash. */
interface Entry {
  json: string;
  high: number;
  low: number;
}

const LEFT_OUT: Entry = { json: '', high: 0, low: 0 };

/** Answers `{"<field>": [...]}` for a whole set. A compiled set shares its verdicts, so each is rendered only once. */
export class VerdictList {
  readonly #field: string;
  readonly #render: RenderVerdict;
  readonly #entries = new WeakMap<Verdict, Entry>();

  constructor(field: string, render: RenderVerdict) {
    this.#field = field;
    this.#render = render;
  }

  /** The digest is made of the entries' hashes, so it follows the body alone, whatever the revision or instance. */
  reply(set: CompiledSet, verdicts: readonly Verdict[]): Reply {
    const listed: string[] = [];
    const hashes = new Int32Array(verdicts.length * 2);
    for (const verdict of verdicts) {
      const entry = this.#entries.get(verdict) ?? this.#newEntry(set, verdict);
      if (entry === LEFT_OUT) continue;
      hashes[listed.length * 2] = entry.high;
      hashes[listed.length * 2 + 1] = entry.low;
      listed.push(entry.json);
    }
    const digest = digestOf(new Uint8Array(hashes.buffer, 0, listed.length * 8));
    return new Reply(() => `{"${this.#field}":[${listed.join()}]}`, { digest });
  }

  #newEntry(set: CompiledSet, verdict: Verdict): Entry {
    const flag = set.get(verdict.name);
    const json = flag && this.#render(verdict, flag);
    const entry = json === undefined ? LEFT_OUT : entryOf(json);
    this.#entries.set(verdict, entry);
    return entry;
  }
}

function entryOf(json: string): Entry {
  const bytes = hash('sha1', json, 'buffer');
  return { json, high: bytes.readInt32LE(0), low: bytes.readInt32LE(4) };
}
