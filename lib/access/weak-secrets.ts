import type { Finding } from '../finding.ts';
import { quote } from '../refusal.ts';

const MIN_LENGTH = 20;
const MIN_DISTINCT = 6;
const WELL_KNOWN = /password|change[-_]?me|insecure|12345678|abcdefgh|qwerty/i;

/** A warning if a key's secret is easy to guess. It never quotes the secret. */
export function findWeakSecret(keyName: string, secret: string): Finding[] {
  const weakness = describeWeakness(secret);
  if (weakness === undefined) return [];
  const message =
    `The secret of the key ${quote(keyName)} is easy to guess: ${weakness}. ` +
    `Use ${MIN_LENGTH} or more random characters, or let Guidon make one.`;
  return [{ code: 'weak_secret', subject: { kind: 'key', name: keyName }, path: 'secret', message }];
}

function describeWeakness(secret: string): string | undefined {
  if (secret.length < MIN_LENGTH) return 'it is short';
  // A text that repeats is found within its own double, before the second copy starts.
  const repeats = (secret + secret).indexOf(secret, 1) < secret.length;
  if (repeats || new Set(secret).size < MIN_DISTINCT) return 'it repeats itself';
  return WELL_KNOWN.test(secret) ? 'it holds a common password' : undefined;
}
