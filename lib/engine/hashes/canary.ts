import { hash } from 'node:crypto';

/** Feature Flipper's bucket, 0 to 99: the MD5 of `userId + salt` as a 128-bit number, modulo 100. */
export function canaryBucket(userId: string, salt = ''): number {
  const digest = hash('md5', userId + salt, 'hex');
  let bucket = 0;
  for (let at = 0; at < digest.length; at += 8) {
    bucket = (bucket * 2 ** 32 + Number.parseInt(digest.slice(at, at + 8), 16)) % 100;
  }
  return bucket;
}
