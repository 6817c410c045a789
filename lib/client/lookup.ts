import type { Feature, LookupError } from './flags.ts';

export const TOGGLES_HEADER = 'X-Knora-Feature-Toggles';

/** Printable ASCII that a gateway will carry. `fetch` throws at some other text, which would pass for an outage. */
const SENDABLE = /^[\t -~]{0,8192}$/;

export interface Answer {
  features: readonly Feature[];
  toggles?: string;
  etag?: string;
}

/** What an answer depends on, beside the set. */
export interface Question {
  body: string;
  toggles: string;
}

export interface Failure extends LookupError {
  retryAfterMs?: number;
}

interface Endpoint {
  url: string;
  key?: string;
  timeoutMs: number;
  fetch?: typeof fetch;
}

/** One request. It gives back `known` if that still holds, and rejects with a `Failure`. */
export async function lookUp(endpoint: Endpoint, { body, toggles }: Question, known?: Answer): Promise<Answer> {
  if (!SENDABLE.test(toggles)) {
    throw failure(`${TOGGLES_HEADER} must be at most 8 KB of printable ASCII.`, {
      status: 400,
      code: 'invalid_toggle',
    });
  }
  const { url, key, timeoutMs, fetch: send = fetch } = endpoint;
  const headers: Record<string, string> = { 'Content-Type': 'application/json' };
  if (key) headers.Authorization = key;
  if (toggles) headers[TOGGLES_HEADER] = toggles;
  if (known?.etag) headers['If-None-Match'] = known.etag;

  return within(timeoutMs, async (signal) => {
    const response = await send(url, { method: 'POST', headers, body, signal });
    const { status } = response;
    if (status === 304 && known) return known;
    const header = (name: string): string | undefined => response.headers.get(name) ?? undefined;
    const json = await response.json().catch(() => undefined);
    if (response.ok && isFeatureList(json?.features)) {
      return { features: json.features, toggles: header(TOGGLES_HEADER), etag: header('ETag') };
    }
    const message = json?.message ?? `${url} answered ${status}, without flags.`;
    throw failure(message, { status, code: json?.code, retryAfterMs: delayOf(header('Retry-After') ?? '') });
  });
}

export function isFeatureList(value: unknown): value is Feature[] {
  return Array.isArray(value) && value.every((feature) => typeof feature?.name === 'string');
}

/** Not `AbortSignal.timeout`, which React Native lacks, and which would not end work that ignores its signal. */
export function within<T>(ms: number, work: (signal: AbortSignal) => Promise<T>): Promise<T> {
  const abort = new AbortController();
  return new Promise((resolve, reject) => {
    const timer = setTimeout(() => {
      reject(failure(`No answer within ${ms} ms.`, {}));
      abort.abort();
    }, ms);
    work(abort.signal)
      .then(resolve, reject)
      .finally(() => clearTimeout(timer));
  });
}

/** `Retry-After` holds seconds or a date. */
function delayOf(retryAfter: string): number {
  return Number(retryAfter) * 1000 || Date.parse(retryAfter) - Date.now() || 0;
}

function failure(message: string, facts: Omit<Failure, keyof Error>): Failure {
  return Object.assign(new Error(message), facts);
}
