export type RefusalStatus = 400 | 401 | 403 | 404 | 409 | 413 | 500 | 503;

/** A request that Guidon will not carry out. Its code is stable; its message names the cause and the mend. */
export class Refusal extends Error {
  override readonly name = 'Refusal';

  constructor(
    readonly status: RefusalStatus,
    readonly code: string,
    message: string,
    options?: ErrorOptions,
  ) {
    super(message, options);
  }
}

/** Users' text as it appears in a message: quoted, escaped and cut short. */
export function quote(text: string): string {
  return JSON.stringify(text.length > 200 ? `${text.slice(0, 200)}…` : text);
}

/** The message of whatever was thrown. */
export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}
