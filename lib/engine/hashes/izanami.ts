import { finish, mixBlock, mixTail } from './murmur.ts';

const SCALA_STRING_SEED = 0xf7ca7fd2 | 0;

/** Izanami's bucket, 0 to 99: Scala's `MurmurHash3.stringHash`, which mixes UTF-16 units in pairs. */
export function izanamiBucket(userId: string): number {
  let hash = SCALA_STRING_SEED;
  let at = 0;
  for (; at + 1 < userId.length; at += 2) {
    hash = mixBlock(hash, (userId.charCodeAt(at) << 16) | userId.charCodeAt(at + 1));
  }
  if (at < userId.length) hash = mixTail(hash, userId.charCodeAt(at));
  return Math.abs(finish(hash, userId.length)) % 100;
}
