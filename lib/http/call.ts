import { type Admission, keyRequired } from '../access/admission.ts';
import { quote, Refusal } from '../refusal.ts';
import { type Catalog, type CatalogDraft, emptyCatalog, type KeyRecord } from '../store/catalog.ts';
import type { Entities } from '../store/changes.ts';
import { type Author, keyActor, type Snapshot } from '../store/log.ts';
import { PATIENCE_MS, type Replica } from '../store/replica.ts';
import type { GatewayEvent } from './gateway-event.ts';
import type { RouteFacts } from './route-facts.ts';
import type { Services } from './services.ts';

/** Before something is refused as unknown, a state older than this is read again: it may just have been made. */
const RECHECK_MS = 50;

const NO_CATALOG: Catalog = emptyCatalog();
const NOBODY: Admission = { role: 'evaluate' };

/** One request, from the gateway's event to the headers of its answer. */
export class Call<Served extends RouteFacts = RouteFacts> {
  /** The server's clock, read once, so that a whole answer is about one moment. */
  readonly now: number;
  /** Headers for the answer, whether that is a reply or a refusal. */
  readonly replyHeaders: Record<string, string> = {};
  /** The age of the oldest state that was used without DynamoDB confirming it. */
  staleSeconds?: number;
  /** At most how long before the request DynamoDB confirmed the states that were used. */
  stateAgeMs = 0;
  /** The access middleware fills these in. */
  catalog: Catalog = NO_CATALOG;
  admission: Admission = NOBODY;
  revision?: number;
  readonly #headers = new Map<string, string>();

  constructor(
    readonly event: GatewayEvent,
    readonly route: Served,
    readonly services: Services,
  ) {
    this.now = services.store.clock();
    const { multiValueHeaders, headers } = event;
    for (const name in headers) {
      const value = multiValueHeaders?.[name]?.join(', ') ?? headers[name] ?? '';
      const earlier = this.#headers.get(name.toLowerCase());
      if (value) this.#headers.set(name.toLowerCase(), earlier ? `${earlier}, ${value}` : value);
    }
  }

  /** By its name in lower case. Repeated headers are joined with commas, and an empty one is absent. */
  readonly header = (name: string): string | undefined => this.#headers.get(name);

  /** A part of the path, decoded. */
  param(name: string): string {
    const raw = this.event.pathParameters?.[name];
    if (raw === undefined) throw new Error(`${this.route.path} has no parameter ${name}`);
    try {
      return decodeURIComponent(raw);
    } catch {
      throw new Refusal(400, 'invalid_path', `${quote(raw)} in the path is not percent-encoded UTF-8. Write % as %25.`);
    }
  }

  /** The caller's key, on a route that needs one. */
  get key(): KeyRecord {
    if (!this.admission.key) throw keyRequired();
    return this.admission.key;
  }

  /** Who is writing, and why. */
  get author(): Omit<Author, 'action'> {
    return { by: keyActor(this.key.name) };
  }

  /** Where the API starts as this caller sees it, with any stage or base path, and no closing slash. */
  get baseUrl(): string {
    const { domainName, path } = this.event.requestContext;
    const parts = path.replace(/\/$/, '').split('/');
    const prefix = parts.slice(0, 1 - this.event.resource.split('/').length).join('/');
    return `${this.header('x-forwarded-proto') === 'http' ? 'http' : 'https'}://${domainName}${prefix}`;
  }

  /** A log's state, as fresh as this kind of route needs it. With `strict`, a stale one will not do. */
  read<E extends Entities>(replica: Replica<E>, { strict = false } = {}): Promise<Snapshot<E>> {
    return this.#read(replica, this.route.lookup ? this.services.freshMs : 0, strict);
  }

  /** A second look at a log, before refusing something that the first did not show. */
  recheck<E extends Entities>(replica: Replica<E>): Promise<Snapshot<E>> {
    // Counted from the start of the request, so that a slow first look is not repeated.
    return this.#read(replica, RECHECK_MS + this.services.store.clock() - this.now);
  }

  /** Commits to the catalog in the name of the caller's key. `edit` may run more than once. */
  async editCatalog<T>(action: string, edit: (draft: CatalogDraft) => T): Promise<T> {
    const { result } = await this.services.store.catalog.write({ ...this.author, action, edit });
    return result;
  }

  async #read<E extends Entities>(replica: Replica<E>, maxAgeMs: number, strict = false): Promise<Snapshot<E>> {
    const deadline = this.now + PATIENCE_MS;
    const reading = await replica.read({ maxAgeMs, deadline, strict: strict || this.route.writes });
    const { snapshot, currentAt, staleSeconds } = reading;
    this.stateAgeMs = Math.max(this.stateAgeMs, this.now - currentAt);
    if (staleSeconds !== undefined) this.staleSeconds = Math.max(this.staleSeconds ?? 0, staleSeconds);
    return snapshot;
  }
}
