import { createRequire } from 'node:module';
import { Readable } from 'node:stream';
import { callbackify, promisify } from 'node:util';
import { DynamoDBClient } from '@aws-sdk/client-dynamodb';
import type { Items, KeyRange, WireItem } from './data/items.ts';

/** The parts of dynalite that are used here. It has no types. */
interface Engine {
  getItemDb(table: string): { lock: unknown };
}
type Action = (engine: Engine, input: object, done: (error: unknown, output: object) => void) => void;
interface Validations {
  checkTypes(input: unknown, types: unknown): object;
  checkValidations(input: object, types: unknown, custom: unknown, engine: Engine): void;
}

export interface DynamoAnswer {
  status: number;
  body: string;
}

/** `target` is the header X-Amz-Target, such as `DynamoDB_20120810.Query`. It rejects if the disk fails. */
export type DynamoCaller = (target: string, body: string) => Promise<DynamoAnswer>;

const require = createRequire(import.meta.url);

/**
 * dynalite's operations on our items. Its server is left out, since it would be open to every process. So is its
 * storage, which does not sync, and never closes the iterator of a query.
 */
export function embedDynamoDb(items: Items): DynamoCaller {
  const validations: Validations = require('dynalite/validations');
  const engine: Engine = require('dynalite/db').create({ createTableMs: 0 });
  const { getItemDb } = engine;
  engine.getItemDb = (table) => ({ ...itemDb(items, `item-${table}~`), lock: getItemDb(table).lock });

  return async (target, body) => {
    const name = target.replace(/^\w+\.(\w)/, (_, initial: string) => initial.toLowerCase());
    const { types, custom } = require(`dynalite/validations/${name}`);
    const action: Action = require(`dynalite/actions/${name}`);
    try {
      const input = validations.checkTypes(JSON.parse(body), types);
      validations.checkValidations(input, types, custom, engine);
      return { status: 200, body: JSON.stringify(await promisify(action)(engine, input)) };
    } catch (error) {
      if (!(error instanceof Error && 'statusCode' in error && 'body' in error)) throw error;
      return { status: Number(error.statusCode), body: JSON.stringify(error.body) };
    }
  };
}

function itemDb(items: Items, prefix: string): object {
  const prefixed = (key: string | undefined): string | undefined => (key === undefined ? undefined : prefix + key);
  return {
    get: callbackify(async (key: string) => items.get(prefix + key)),
    put: callbackify((key: string, item: WireItem) => items.set(prefix + key, item)),
    del: callbackify((key: string) => items.set(prefix + key)),
    createValueStream({ gt, gte, lt = '~', lte, reverse }: KeyRange = {}) {
      const from = gt === undefined ? { gte: prefixed(gte ?? '') } : { gt: prefixed(gt) };
      const range = { ...from, lt: prefixed(lt), lte: prefixed(lte), reverse };
      return Readable.from(items.values(range), { highWaterMark: 1 });
    },
  };
}

/** A client whose calls stay in this process. */
export function embeddedClient(call: DynamoCaller): DynamoDBClient {
  return new DynamoDBClient({
    endpoint: 'http://embedded.invalid',
    region: 'us-east-1',
    credentials: { accessKeyId: 'local', secretAccessKey: 'local' },
    maxAttempts: 1,
    defaultsMode: 'standard',
    requestHandler: {
      async handle(request: { headers: Record<string, string>; body: string | Uint8Array }) {
        const text = typeof request.body === 'string' ? request.body : new TextDecoder().decode(request.body);
        const { status, body } = await call(request.headers['x-amz-target'] ?? '', text);
        return { response: { statusCode: status, headers: {}, body: Buffer.from(body) } };
      },
    },
  });
}
