import { hash } from 'node:crypto';

export interface ReplyOptions {
  /** By default, the status that the route declares. */
  status?: number;
  /** By default, JSON. */
  contentType?: string;
  headers?: Readonly<Record<string, string>>;
  /** Stands in for the body's hash in the ETag. It must differ whenever the body does. */
  digest?: string;
}

export function digestOf(data: string | Uint8Array): string {
  return hash('sha1', data, 'base64url');
}

/** A body that is ready to send. It never changes, so a route may keep one for as long as it stays true. */
export class Reply {
  #body: string | (() => string);
  #digest?: string;

  /** A body given as a function, with a `digest`, is not rendered for a 304. */
  constructor(
    body: string | (() => string),
    readonly options: ReplyOptions = {},
  ) {
    this.#body = body;
    this.#digest = options.digest;
  }

  static json(value: unknown, options?: ReplyOptions): Reply {
    return new Reply(JSON.stringify(value), options);
  }

  get body(): string {
    if (typeof this.#body === 'function') this.#body = this.#body();
    return this.#body;
  }

  get digest(): string {
    this.#digest ??= digestOf(this.body);
    return this.#digest;
  }
}
