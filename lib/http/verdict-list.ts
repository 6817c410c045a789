import { hash } from 'node:crypto';
import type { CompiledFlag, CompiledSet, Verdict } from '../engine/index.ts';
import { digestOf, Reply } from './reply.ts';

/** One verdict as JSON, or nothing to leave it out. It may depend on nothing but its arguments. */
type RenderVerdict = (verdict: Verdict, flag: CompiledFlag) => string | undefined;

/** A rendered verdict, with 64 bits of its hash. */
interface Entry {
  json: string;
  high: number;
  low: number;
}

const LEFT_OUT: Entry = { json: '', high: 0, low: 0 };

/** Scratch space for every list, since memory outside the heap is slow to get and late to be freed. */
let hashes = new Int32Array(0);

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
    if (hashes.length < verdicts.length * 2) hashes = new Int32Array(verdicts.length * 2);
    const listed: string[] = new Array(verdicts.length);
    let count = 0;
    for (const verdict of verdicts) {
      const entry = this.#entries.get(verdict) ?? this.#newEntry(set, verdict);
      if (entry === LEFT_OUT) continue;
      hashes[count * 2] = entry.high;
      hashes[count * 2 + 1] = entry.low;
      listed[count++] = entry.json;
    }
    listed.length = count;
    return new Reply(() => this.#join(listed), { digest: digestOf(new Uint8Array(hashes.buffer, 0, count * 8)) });
  }

  /** The frame goes onto the first and last entries, because adding it to the joined text would copy all of that. */
  #join(listed: string[]): string {
    listed[0] = `{"${this.#field}":[${listed[0] ?? ''}`;
    listed[listed.length - 1] += ']}';
    return listed.join();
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
