/** The steps of MurmurHash3 x86-32, which Unleash and Izanami feed in different ways. */

export function mixTail(hash: number, block: number): number {
  const scrambled = Math.imul(block, 0xcc9e2d51);
  return hash ^ Math.imul((scrambled << 15) | (scrambled >>> 17), 0x1b873593);
}

export function mixBlock(hash: number, block: number): number {
  const mixed = mixTail(hash, block);
  return (Math.imul((mixed << 13) | (mixed >>> 19), 5) + (0xe6546b64 | 0)) | 0;
}

/** The finished hash, as a signed 32-bit number. */
export function finish(hash: number, length: number): number {
  let mixed = hash ^ length;
  mixed = Math.imul(mixed ^ (mixed >>> 16), 0x85ebca6b);
  mixed = Math.imul(mixed ^ (mixed >>> 13), 0xc2b2ae35);
  return mixed ^ (mixed >>> 16);
}
