import { Refusal } from '../refusal.ts';

const KB = 1024;
const MB = 1024 * KB;

/** Every limit that a caller can meet. Sizes are bytes of UTF-8 JSON. */
export const LIMITS = {
  bodyBytes: 4 * MB,
  /** On a route that an `evaluate` key may call: such keys ship in apps, so anyone may hold one. */
  appBodyBytes: 512 * KB,
  setFlags: 10_000,
  setBytes: 4 * MB,
  flagBytes: 256 * KB,
  segmentBytes: 1 * MB,
  scriptBytes: 256 * KB,
  contextBytes: 32 * KB,
  /** A body that carries a context, with room for escapes and white space. */
  contextBodyBytes: 128 * KB,
  nesting: 32,
  /** All sets' settings, all keys, or all aliases. */
  catalogBytes: 2 * MB,
  /** One set's aliases. */
  aliasesBytes: 256 * KB,
  /** The toggle header's share of the 10 KB that API Gateway allows for all response headers. */
  toggleHeaderBytes: 6 * KB,
  /** A body's share of the 6 MB that Lambda allows for a whole result, after escaping. */
  replyBytes: 6 * MB - 32 * KB,
} as const;

export function formatBytes(bytes: number): string {
  return bytes >= MB ? `${Number((bytes / MB).toFixed(2))} MB` : `${Number((bytes / KB).toFixed(1))} KB`;
}

export function contextTooLarge(): Refusal {
  const message = `The context is past the limit of ${formatBytes(LIMITS.contextBytes)}. Send only what rules look at.`;
  return new Refusal(413, 'context_size_limit', message);
}
