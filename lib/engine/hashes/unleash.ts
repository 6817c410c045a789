import { finish, mixBlock, mixTail } from './murmur.ts';

export const ROLLOUT_SEED = 0;
export const VARIANT_SEED = 86028157;
/** What hashing a character costs, for `EvaluationState.spend`. */
export const HASH_STEPS = 2;

const encoder = new TextEncoder();

/** The UTF-8 of the last text that it was given: a request hashes one id for hundreds of groups. */
class Utf8 {
  text = '';
  length = 0;
  bytes = new Uint8Array(256);
  view = new DataView(this.bytes.buffer);

  load(text: string): void {
    if (text === this.text) return;
    const room = text.length * 3 + 4;
    if (room > this.bytes.length) {
      this.bytes = new Uint8Array(room);
      this.view = new DataView(this.bytes.buffer);
    }
    this.text = text;
    this.length = encoder.encodeInto(text, this.bytes).written;
    // Zeros after the end let a last, short block be read as a whole one.
    this.view.setInt32(this.length, 0);
  }
}

const utf8 = new Utf8();

/** Unleash's buckets for one group: MurmurHash3 of the UTF-8 of `groupId:id`, with `groupId:` hashed only once. */
export class UnleashGroup {
  private readonly hash: number;
  private readonly length: number;
  /** The last bytes of `groupId:`, which wait for the id to fill their block. */
  private readonly tail: number;

  constructor(groupId: string, seed: number) {
    utf8.load(`${groupId}:`);
    let hash = seed;
    let at = 0;
    for (; at + 4 <= utf8.length; at += 4) hash = mixBlock(hash, utf8.view.getInt32(at, true));
    this.hash = hash;
    this.length = utf8.length;
    this.tail = utf8.view.getInt32(at, true);
  }

  /** From 1 to `buckets`. */
  bucket(id: string, buckets: number): number {
    utf8.load(id);
    const { view, length } = utf8;
    const waiting = this.length & 3;
    let hash = this.hash;
    let block = this.tail | (view.getInt32(0, true) << (waiting * 8));
    for (let at = 4 - waiting; at <= length; at += 4) {
      hash = mixBlock(hash, block);
      block = view.getInt32(at, true);
    }
    const unsigned = finish(mixTail(hash, block), this.length + length) >>> 0;
    // Not `%`, which V8 sends through a slow floating-point call for numbers above 2^31.
    return unsigned - Math.floor(unsigned / buckets) * buckets + 1;
  }
}
