import { HEADERS } from '../http/headers.ts';
import type { Method } from '../http/route-facts.ts';
import { quote } from '../refusal.ts';
import { EXIT, Failure, type Refused } from './failure.ts';
import type { Terminal } from './terminal.ts';

interface Connection {
  url?: string;
  key?: string;
  set?: string;
}

export interface Request {
  query?: Record<string, string | number | boolean | undefined>;
  /** Text goes as it is, anything else as JSON. */
  body?: unknown;
  /** Commit only if the set is still at this revision. */
  ifMatch?: number | string;
  /** In place of the connection's. */
  set?: string;
  /** Public sets and aliases answer it without a key. */
  open?: boolean;
  /** A field that Guidon's answer has. Without it, something else answered. */
  expect: string;
}

/** Just past API Gateway's own limit. */
const TIMEOUT_SECONDS = 35;

const NETWORK_FAULTS: Readonly<Record<string, string>> = {
  ECONNREFUSED: 'nothing is listening there',
  ENOTFOUND: 'there is no such host',
  ECONNRESET: 'the connection was cut',
  UND_ERR_SOCKET: 'the connection was cut',
  ERR_SSL_WRONG_VERSION_NUMBER: 'it does not speak https',
  ERR_SSL_PACKET_LENGTH_TOO_LONG: 'it does not speak https',
};

/** A path in which each name is escaped. */
export function path(parts: TemplateStringsArray, ...names: string[]): string {
  // A URL resolves these away, and the request would reach another route.
  const lost = names.find((name) => /^\.{0,2}$/.test(name));
  if (lost !== undefined) throw new Failure(`${quote(lost)} is not a name.`);
  return String.raw(parts, ...names.map((name) => encodeURIComponent(name.toWellFormed())));
}

/** Guidon's HTTP API. Whatever goes wrong becomes a `Failure` of one line. */
export class Api {
  readonly #base: string;
  readonly #connection: Connection;
  readonly #terminal: Terminal;
  /** Of the set, as of the last answer about it. */
  revision: string | undefined;

  constructor(connection: Connection, terminal: Terminal) {
    this.#base = baseOf(connection.url);
    this.#connection = connection;
    this.#terminal = terminal;
  }

  get hasKey(): boolean {
    return Boolean(this.#connection.key);
  }

  async send<T>(method: Method, route: string, request: Request): Promise<T> {
    const init = { method, headers: this.#headersOf(request), body: serializeBody(request.body) };
    const given = Object.entries(request.query ?? {}).filter(([, value]) => value !== undefined);
    const query = new URLSearchParams(given.map(([name, value]) => [name, String(value)]));
    const url = `${this.#base}${route}${query.size > 0 ? `?${query}` : ''}`;

    const { response, text } = await this.#terminal.during('Waiting for Guidon', async () => {
      try {
        // A redirect is never followed: the key goes to the address that was given, and to no other.
        const signal = AbortSignal.timeout(TIMEOUT_SECONDS * 1000);
        const response = await fetch(url, { ...init, redirect: 'manual', signal });
        return { response, text: await response.text() };
      } catch (error) {
        throw this.#unreachable(error, method);
      }
    });

    const answer = jsonIn<T>(text);
    if (!response.ok || !answer || !Object.hasOwn(answer, request.expect)) throw this.#failureOf(response, answer);
    this.revision = response.headers.get(HEADERS.revision) ?? this.revision;
    const stale = response.headers.get(HEADERS.stale);
    if (stale) this.#terminal.remark([`warning: Guidon cannot reach its table. This answer is ${stale} s old.`]);
    const warning = response.headers.get(HEADERS.warning);
    if (warning && !Object.hasOwn(answer, 'warnings')) this.#terminal.remark([`warning: ${JSON.parse(warning)}`]);
    return answer;
  }

  #headersOf({ open, ifMatch, body, set = this.#connection.set }: Request): Record<string, string> {
    const key = this.#connection.key;
    if (!key && !open) throw new Failure('This needs a key. Put one in GUIDON_KEY.');
    // Otherwise fetch would refuse the header, and quote the key in its message.
    if (key && !isVisibleAscii(key)) throw new Failure('GUIDON_KEY holds a space or a character that no key has.');
    if (set !== undefined && !isVisibleAscii(set)) throw new Failure(`${quote(set)} is not the name of a set.`);
    return {
      ...(key && { Authorization: `Bearer ${key}` }),
      ...(set && { [HEADERS.set]: set }),
      ...(ifMatch !== undefined && { 'If-Match': `"${ifMatch}"` }),
      ...(body !== undefined && { 'Content-Type': 'application/json' }),
    };
  }

  #unreachable(error: unknown, method: Method): Failure {
    const cause = error instanceof Error && error.cause instanceof Error ? error.cause : error;
    const code = cause instanceof Error && 'code' in cause ? String(cause.code) : '';
    const isLate = cause instanceof Error && cause.name === 'TimeoutError';
    const said = cause instanceof Error ? cause.message.trim() : String(cause);
    const reason = isLate ? `no answer came in ${TIMEOUT_SECONDS} s` : (NETWORK_FAULTS[code] ?? said);
    const wasSent = method !== 'GET' && (isLate || code === 'ECONNRESET' || code === 'UND_ERR_SOCKET');
    const mend = wasSent ? 'A change may have been made all the same: see guidon history.' : 'Check GUIDON_URL.';
    return new Failure(`Cannot reach ${this.#base}: ${reason}. ${mend}`, EXIT.unavailable);
  }

  #failureOf({ status, headers }: Response, answer: object | undefined): Failure {
    const refused: Refused & { message?: string } = answer ?? {};
    const { code, message } = refused;
    const isOurs = status >= 400 && typeof code === 'string' && typeof message === 'string';
    if (status >= 500 || status === 429) {
      const reason = isOurs ? message : 'Try again in a moment.';
      return new Failure(`Guidon is not available (HTTP ${status}). ${reason}`, EXIT.unavailable, refused);
    }
    if (status >= 300 && status < 400) {
      const place = quote(headers.get('location') ?? '');
      return new Failure(`${this.#base} redirects to ${place}. The key is not sent on: correct GUIDON_URL.`);
    }
    if (!isOurs || code === 'route_not_found') {
      const mend = 'GUIDON_URL is the address of the full API, with its stage if it has one, such as /prod.';
      return new Failure(`${this.#base} does not answer as Guidon does (HTTP ${status}). ${mend}`);
    }
    if (code === 'stale_revision' || code === 'stale_preview') {
      const reason = code === 'stale_revision' ? 'The set was changed meanwhile.' : message;
      return new Failure(`${reason} Nothing was committed: run the command again.`, EXIT.conflict, refused);
    }
    const keyHint = status === 401 ? ' Check GUIDON_KEY.' : '';
    const setHint = code === 'set_not_found' && !this.hasKey ? ' A private set needs a key in GUIDON_KEY.' : '';
    return new Failure(`${message}${keyHint}${setHint}`, EXIT.refused, refused);
  }
}

export function baseOf(given: string | undefined): string {
  const example = 'such as http://127.0.0.1:8080';
  if (!given) throw new Failure(`Put Guidon's address in GUIDON_URL, ${example}.`);
  const url = URL.canParse(given) ? new URL(given) : undefined;
  if (!url || !/^https?:$/.test(url.protocol) || url.username || url.password || url.search || url.hash) {
    throw new Failure(`GUIDON_URL must be an http or https address with no password or query, ${example}.`);
  }
  return url.origin + url.pathname.replace(/\/+$/, '');
}

function isVisibleAscii(text: string): boolean {
  return /^[\x21-\x7e]+$/.test(text);
}

/** An upload takes a bare U+FFFD for the remains of another encoding, so a real one is escaped. */
function serializeBody(body: unknown): string | undefined {
  if (body === undefined) return undefined;
  return (typeof body === 'string' ? body : JSON.stringify(body)).replaceAll('\ufffd', '\\ufffd');
}

function jsonIn<T>(text: string): (T & object) | undefined {
  try {
    const value = JSON.parse(text);
    return typeof value === 'object' && value !== null ? value : undefined;
  } catch {
    return undefined;
  }
}
