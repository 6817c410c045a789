import type { ShownFinding, ShownImpact } from '../../editing/plan-schema.ts';
import { findingText } from '../release/finding-words.ts';
import { Cell } from '../state/cell.ts';
import { notify } from '../state/notices.ts';
import { count } from '../ui/wording.ts';

/** The script is served from `<api>/console/`, whatever the stage or base path. */
const API = new URL('..', import.meta.url);
const PATIENCE_MS = 35_000;
const WARNINGS_IN_A_NOTICE = 3;

/** The key that requests carry. It is cleared when the server stops accepting it. */
export const secret = new Cell<string | undefined>(undefined);

/** Set while the server answers from memory because it cannot reach its table. */
export const staleSeconds = new Cell<number | undefined>(undefined);

export class Failure extends Error {
  constructor(
    /** 0 if no answer came. */
    readonly status: number,
    message: string,
    readonly code?: string,
    /** The field that was refused, such as `strategies[0].constraints[1]`. */
    readonly path?: string,
  ) {
    super(message);
  }
}

export interface RequestOptions {
  set?: string;
  body?: unknown;
  /** Sent as If-Match. */
  revision?: number;
  /** Sent as If-None-Match. A 304 is then thrown as a `Failure`. */
  etag?: string;
  /** In place of the session's. */
  key?: string;
  /** The codes of the warnings that the user has read already. Any other becomes a notice. */
  told?: string[];
}

export interface Answer<T> {
  body: T;
  revision: number;
  etag?: string;
}

export async function request<T>(method: string, path: string, options: RequestOptions = {}): Promise<Answer<T>> {
  const { response, text } = await exchange(method, path, options);
  const header = (name: string): string | undefined => response.headers.get(name) ?? undefined;
  const numberIn = (name: string): number | undefined =>
    header(name) === undefined ? undefined : Number(header(name));
  if (response.status < 400) staleSeconds.value = numberIn('X-Stale-Seconds');
  if (response.status === 401 && options.key === undefined) secret.value = undefined;
  if (!response.ok) throw failureOf(response.status, text);

  const body = text === '' ? undefined : JSON.parse(text);
  notifyWarnings(response.headers, body ?? {}, options.told);
  return { body, revision: numberIn('X-Revision') ?? 0, etag: header('ETag') };
}

/** Only a commit has the headers. They hold its first warning, and a plan in the body holds them all. */
function notifyWarnings(headers: Headers, { findings }: Partial<ShownImpact>, told: string[] = []): void {
  const first = headers.get('X-Warning');
  const codes = headers.get('X-Warning-Codes')?.split(', ');
  if (!first || codes?.every((code) => told.includes(code))) return;
  // Who is still served matters most after a switch-off, however many other flags went off with it.
  const rank = ({ code }: ShownFinding): number => Number(code !== 'still_served');
  const untold = findings?.filter(({ code }) => !told.includes(code)) ?? [];
  const texts = untold.sort((a, b) => rank(a) - rank(b)).map(findingText);
  const [text = JSON.parse(first), ...details] = texts.slice(0, WARNINGS_IN_A_NOTICE);
  const rest = texts.length - WARNINGS_IN_A_NOTICE;
  notify('warning', text, { details: rest > 0 ? [...details, `And ${count(rest, 'more warning')}.`] : details });
}

export async function get<T>(path: string, set?: string): Promise<T> {
  return (await request<T>('GET', path, { set })).body;
}

/** A template for paths, which encodes each name put into it. */
export function path(texts: TemplateStringsArray, ...names: (string | number)[]): string {
  return String.raw(texts, ...names.map(encodeURIComponent));
}

async function exchange(
  method: string,
  path: string,
  { set, body, revision, etag, key = secret.value }: RequestOptions,
): Promise<{ response: Response; text: string }> {
  try {
    const response = await fetch(new URL(`.${path}`, API), {
      method,
      headers: {
        ...(key && { Authorization: `Bearer ${key}` }),
        ...(set && { 'X-Feature-Set': set }),
        ...(body !== undefined && { 'Content-Type': 'application/json' }),
        ...(revision !== undefined && { 'If-Match': `"${revision}"` }),
        ...(etag && { 'If-None-Match': etag }),
      },
      body: JSON.stringify(body),
      // Rules and user lists stay off the disk.
      cache: 'no-store',
      signal: AbortSignal.timeout(PATIENCE_MS),
    });
    return { response, text: await response.text() };
  } catch {
    const advice = method === 'GET' ? 'Check your connection.' : 'Check whether it went through before you try again.';
    throw new Failure(0, `Guidon did not answer. ${advice}`);
  }
}

/** Every dialect's error has a code and a message. A proxy in between may send neither. */
function failureOf(status: number, text: string): Failure {
  try {
    const { message, code, path } = JSON.parse(text);
    if (typeof message === 'string') return new Failure(status, message, code, path);
  } catch {
    // Not one of ours.
  }
  return new Failure(status, `The server answered with status ${status}.`);
}

/** Whether a write was refused because somebody else wrote first. */
export function isOvertaken(error: unknown): boolean {
  return error instanceof Failure && (error.code === 'stale_revision' || error.code === 'stale_preview');
}
