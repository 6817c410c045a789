import { type Context, type Defaults, type Flags, featuresOf, flagsOf, type LookupError } from './flags.ts';
import { type Answer, type Failure, isWithin, lookUp, type Question } from './lookup.ts';
import { type AnswerStorage, savedAnswer } from './storage.ts';

export type { Context, Defaults, Feature, Flags, LookupError, Variant } from './flags.ts';
export type { AnswerStorage } from './storage.ts';

export interface ClientOptions {
  /** Where the API starts, with its stage if it has one. */
  url: string;
  /** The name of a set or of an alias. */
  set: string;
  /** Not needed for a public set or an alias. In an app that ships, use a key with the role `evaluate`. */
  key?: string;
  /** Used only while there is no answer at all for a context. */
  defaults?: Defaults;
  /** How long an answer is used before the server is asked again; 30 seconds by default. */
  maxAgeMs?: number;
  /** 2 seconds by default. */
  timeoutMs?: number;
  /** How many contexts' answers are kept; 1,000 by default. */
  cacheSize?: number;
  /** Keeps the latest answer across restarts. */
  storage?: AnswerStorage;
  /** Hears of each request that fails. */
  onError?(error: LookupError): void;
  fetch?: typeof fetch;
}

export interface LookupOptions {
  /** A value for `X-Knora-Feature-Toggles`, such as `new-foo:2=on`. */
  toggles?: string;
}

export interface Client {
  /** No failure of the network or the server makes it reject: see `source` and `error`. */
  flags(context?: Context, options?: LookupOptions): Promise<Flags>;
  /** Calls `listener` with the first answer and after each change, until the function that it returns is called. */
  watch(context: Context, listener: (flags: Flags) => void): () => void;
}

const FIRST_PAUSE_MS = 1000;
const LONGEST_PAUSE_MS = 60_000;
const LONGEST_RETRY_AFTER_MS = 3_600_000;

export function createClient(options: ClientOptions): Client {
  const { set, defaults = {}, maxAgeMs = 30_000, timeoutMs = 2000, cacheSize = 1000, storage, onError } = options;
  if (!options.url || !set) throw new TypeError('createClient needs a url, and a set or an alias as set.');
  const url = `${options.url.replace(/\/$/, '')}/set/${encodeURIComponent(set)}/evaluate`;
  const saved = storage && savedAnswer(storage, `guidon:${url}`, timeoutMs);
  /** By the whole question, the least recently used first. */
  const cache = new Map<string, { answer: Answer; flags: Flags; at: number }>();
  const pending = new Map<string, Promise<Flags>>();
  let pause: { at: number; ms: number; failures: number; error: Failure } | undefined;

  function fallback(known: Answer | undefined, error: Failure): Flags {
    const features = known?.features ?? featuresOf(defaults);
    return flagsOf({ features, toggles: known?.toggles, source: known ? 'stale' : 'defaults', error });
  }

  /** Requests that fail together count once. */
  function backOff(error: Failure): void {
    if (pause && isWithin(pause.at, pause.ms)) return;
    const failures = pause?.failures ?? 0;
    const own = Math.min(FIRST_PAUSE_MS * 2 ** failures, LONGEST_PAUSE_MS) * (0.5 + Math.random() / 2);
    const ms = Math.max(own, Math.min(error.retryAfterMs ?? 0, LONGEST_RETRY_AFTER_MS));
    pause = { at: Date.now(), ms, failures: failures + 1, error };
  }

  async function refresh(id: string, question: Question): Promise<Flags> {
    let known = cache.get(id)?.answer ?? (await saved?.load(id));
    if (pause && isWithin(pause.at, pause.ms)) return fallback(known, pause.error);
    try {
      const { answer, error } = await lookUp({ ...options, url, timeoutMs }, question, known);
      const { features, toggles } = answer;
      const flags = error ? fallback(answer, error) : flagsOf({ features, toggles, source: 'fresh' });
      pause = undefined;
      cache.set(id, { answer, flags, at: Date.now() });
      for (const oldest of cache.keys()) {
        if (cache.size <= cacheSize) break;
        cache.delete(oldest);
      }
      if (features !== known?.features) saved?.save(id, answer);
      return flags;
    } catch (cause) {
      const error: Failure = cause instanceof Error ? cause : new Error(String(cause));
      // One caller's bad context or header must not keep the others from the server.
      const isBadQuestion = [400, 413, 431].includes(error.status ?? 0);
      if (!isBadQuestion) backOff(error);
      // The server has withdrawn what it said: the toggle is no longer allowed, or the set or alias is gone.
      const isGone = error.status === 404 && error.code === 'set_not_found';
      if (!error.isStale && (isGone || (isBadQuestion && known && error.code))) {
        if (isGone) cache.clear();
        known = undefined;
        cache.delete(id);
        saved?.save(id);
      }
      onError?.(error);
      return fallback(known, error);
    }
  }

  const flags: Client['flags'] = async (context = {}, { toggles = '' } = {}) => {
    const body = JSON.stringify({ context });
    const id = `${body}\n${toggles}`;
    const cached = cache.get(id);
    if (cached) {
      cache.delete(id);
      cache.set(id, cached);
      if (isWithin(cached.at, maxAgeMs)) return cached.flags;
    }
    const request = pending.get(id) ?? refresh(id, { body, toggles }).finally(() => pending.delete(id));
    pending.set(id, request);
    return request;
  };

  const watch: Client['watch'] = (context, listener) => {
    let last: string | undefined;
    let isStopped = false;
    let timer: ReturnType<typeof setTimeout> | undefined;
    const poll = async (): Promise<void> => {
      const current = await flags(context);
      if (isStopped) return;
      // After a failure the back-off sets the pace, so that an app that started offline catches up soon.
      timer = setTimeout(poll, current.error && pause ? pause.ms : Math.min(Math.max(maxAgeMs, 1000), 2 ** 30) + 10);
      const state = JSON.stringify(current.features);
      if (state === last) return;
      last = state;
      listener(current);
    };
    poll();
    return () => {
      isStopped = true;
      clearTimeout(timer);
    };
  };

  return { flags, watch };
}
