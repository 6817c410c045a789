import { afterAll, beforeAll } from 'vitest';
import { startServer } from '../../lib/local/server.ts';
import { flagSchema } from '../../lib/model/schemas.ts';
import { systemActor } from '../../lib/store/log.ts';
import { checkAgainstContract } from './contracts.ts';
import { startDatabase } from './table-server.ts';

export const ROOT_KEY = 'root-secret-for-tests';

interface RequestOptions {
  /** `root` by default; null sends none. */
  key?: string | null;
  /** Sent as X-Feature-Set. */
  set?: string;
  /** Text and bytes go as they are, anything else as JSON. */
  body?: unknown;
  headers?: Record<string, string>;
}

/** An HTTP client for a running Guidon. It holds every answer against its route's declared contract. */
export function clientFor(url: string, defaults: RequestOptions = {}) {
  async function request(method: string, path: string, options: RequestOptions = {}) {
    const { key = ROOT_KEY, set, body } = { ...defaults, ...options };
    const isRaw = body === undefined || typeof body === 'string' || body instanceof Uint8Array;
    const response = await fetch(url + path, {
      method,
      headers: {
        ...(key !== null && { authorization: key }),
        ...(set && { 'x-feature-set': set }),
        ...(body !== undefined && { 'content-type': 'application/json' }),
        ...defaults.headers,
        ...options.headers,
      },
      body: isRaw ? body : JSON.stringify(body),
      redirect: 'manual',
    });
    const text = await response.text();
    const isJson = response.headers.get('content-type')?.startsWith('application/json');
    const answer = {
      status: response.status,
      headers: response.headers,
      text,
      body: isJson ? JSON.parse(text) : undefined,
    };
    checkAgainstContract(method, path, answer);
    return answer;
  }
  const withBody = (method) => (path: string, body?: unknown, options?: RequestOptions) =>
    request(method, path, { body, ...options });
  return {
    request,
    get: (path: string, options?: RequestOptions) => request('GET', path, options),
    delete: (path: string, options?: RequestOptions) => request('DELETE', path, options),
    post: withBody('POST'),
    put: withBody('PUT'),
    patch: withBody('PATCH'),
  };
}

/**
 * The real handlers over HTTP, on dynalite in memory, with the demo. `time.now` sets the server's clock, and another
 * instance can share the table at `endpoint`.
 */
export async function startGuidon({ env = {}, prefix = '', demo = true } = {}) {
  const time: { now?: number } = {};
  const database = env.GUIDON_DYNAMODB_ENDPOINT ? undefined : await startDatabase();
  const endpoint = database?.url ?? env.GUIDON_DYNAMODB_ENDPOINT;
  const server = await startServer({
    port: 0,
    host: '127.0.0.1',
    demo,
    prefix,
    env: { GUIDON_ADMIN_KEY: ROOT_KEY, ...env, GUIDON_DYNAMODB_ENDPOINT: endpoint },
    clock: () => time.now ?? Date.now(),
  });
  const client = clientFor(server.url);
  const { store } = server.services;
  let count = 0;

  async function created(path: string, body: object) {
    const answer = await client.post(path, body);
    if (answer.status !== 201) throw new Error(`POST ${path}: ${answer.status} ${answer.text}`);
    return answer.body;
  }

  const newKey = async (role: string, sets = ['*']): Promise<string> =>
    (await created('/api/admin/keys', { name: `key-${++count}`, role, sets })).secret;

  /** A set of its own for one test, with a client that names it in X-Feature-Set. */
  async function newSet({ flags = [], ...settings }: { flags?: object[]; public?: boolean; timeZone?: string } = {}) {
    const name = `set-${++count}`;
    await created('/set', { channelSet: name, ...settings });
    const replica = store.set((await store.catalog.log.load()).content.sets.get(name).id);
    /** Writes straight to the store, past every check. */
    const edit = (change) => replica.write({ by: systemActor('test'), action: 'seed', edit: change });
    const seed = (inputs: object[]) =>
      edit((draft) => {
        for (const flag of inputs.map((input) => flagSchema.parse(input))) draft.flags.set(flag.name, flag);
      });
    await seed(flags);
    return {
      name,
      ...clientFor(server.url, { set: name }),
      edit,
      seed,
      log: replica.log,
      /** Its revision and content, read from the table. */
      stored: () => replica.log.load(),
      newKey: (role: string) => newKey(role, [name]),
    };
  }

  const close = () => server.close().then(database?.close);
  return { ...server, ...client, endpoint, close, time, newKey, newSet };
}

/** One server for a whole test file. Use it inside tests and hooks only. */
export function useGuidon(options?: Parameters<typeof startGuidon>[0]) {
  const guidon = {} as Awaited<ReturnType<typeof startGuidon>>;
  beforeAll(async () => void Object.assign(guidon, await startGuidon(options)));
  afterAll(() => guidon.close());
  return guidon;
}
