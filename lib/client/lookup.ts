import type { Feature, LookupError } from './flags.ts';

export const TOGGLES_HEADER = 'X-Knora-Feature-Toggles';

/** Printable ASCII that a gateway will carry. `fetch` throws at some other text, which would pass for an outage. */
const SENDABLE = /^[\t -~]{0,8192}$/;

/** Release 0.1.0 does not say how old its state is. This is twice what it allows by default. */
const ASSUMED_AGE_MS = 1000;

export interface Answer {
  features: readonly Feature[];
  toggles?: string;
  etag?: string;
  revision?: number;
  /** When the server last gave it, by this device's clock. */
  at?: number;
}

export interface Outcome {
  answer: Answer;
  /** Present if the server could not confirm its state. */
  error?: Failure;
}

/** What an answer depends on, beside the set. */
export interface Question {
  body: string;
  toggles: string;
}

export interface Failure extends LookupError {
  retryAfterMs?: number;
  /** The server spoke from a state that it could not confirm. */
  isStale?: boolean;
}

interface Endpoint {
  url: string;
  key?: string;
  timeoutMs: number;
  fetch?: typeof fetch;
}

/** One request. It gives back `known` if the server is behind it, and rejects with a `Failure`. */
export async function lookUp(endpoint: Endpoint, { body, toggles }: Question, known?: Answer): Promise<Outcome> {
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

  const sentAt = Date.now();
  return within(timeoutMs, async (signal) => {
    const response = await send(url, { method: 'POST', headers, body, signal });
    const { status } = response;
    const header = (name: string): string | undefined => response.headers.get(name) ?? undefined;
    const staleSeconds = header('X-Stale-Seconds');
    const isStale = staleSeconds !== undefined;
    const error = isStale
      ? failure(`Guidon cannot reach its table. Its state is ${staleSeconds} s old.`, { status, code: 'stale_answer' })
      : undefined;
    const at = Date.now();
    if (status === 304 && known) return { answer: { ...known, at }, error };

    const json = await response.json().catch(() => undefined);
    if (!response.ok || !isFeatureList(json?.features)) {
      const message = json?.message ?? `${url} answered ${status}, without flags.`;
      throw failure(message, { status, code: json?.code, isStale, retryAfterMs: delayOf(header('Retry-After') ?? '') });
    }
    const { features, revision } = json;
    // A lower revision that was read from the table after the known one arrived is a new set, or a restored one.
    const ageMs = at - sentAt + Number(header('X-State-Age-Ms') ?? ASSUMED_AGE_MS);
    if (known && revision < (known.revision ?? 0) && (isStale || isWithin(known.at ?? 0, ageMs + 1))) {
      return { answer: known, error };
    }
    return { answer: { features, toggles: header(TOGGLES_HEADER), etag: header('ETag'), revision, at }, error };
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

/** A device's clock can be set back, which must not make an answer or a pause last for ever. */
export function isWithin(start: number, ms: number): boolean {
  const age = Date.now() - start;
  return age >= 0 && age < ms;
}

/** `Retry-After` holds seconds or a date. */
function delayOf(retryAfter: string): number {
  return Number(retryAfter) * 1000 || Date.parse(retryAfter) - Date.now() || 0;
}

function failure(message: string, facts: Omit<Failure, keyof Error>): Failure {
  return Object.assign(new Error(message), facts);
}
