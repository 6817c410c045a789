import type { Code } from './codes/index.ts';
import type { Subject } from './finding.ts';

export type RefusalStatus = 400 | 401 | 403 | 404 | 409 | 413 | 500 | 503;

export interface RefusalOptions extends ErrorOptions {
  subject?: Subject;
  /** The field at fault: of the subject, or else of the request. */
  path?: string;
}

/** A request that Guidon will not carry out. Its code is stable; its message names the cause and how to fix it. */
export class Refusal extends Error {
  override readonly name = 'Refusal';
  readonly subject: Subject | undefined;
  readonly path: string | undefined;

  constructor(
    readonly status: RefusalStatus,
    readonly code: Code,
    message: string,
    options?: RefusalOptions,
  ) {
    // Other libraries' messages can hold half a surrogate pair, which strict JSON readers refuse.
    super(message.toWellFormed(), options);
    this.subject = options?.subject;
    this.path = options?.path;
  }
}

/** Users' text as it appears in a message: quoted, escaped and cut short. */
export function quote(text: string): string {
  return JSON.stringify(clip(text, 200));
}

/** Cuts text short, never through a surrogate pair. */
export function clip(text: string, length: number): string {
  return text.length > length ? `${text.slice(0, length).replace(/[\ud800-\udbff]$/, '')}…` : text;
}

/** The message of whatever was thrown. */
export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}
