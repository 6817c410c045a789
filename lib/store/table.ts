import { setTimeout as sleep } from 'node:timers/promises';
import { DynamoDBClient } from '@aws-sdk/client-dynamodb';
import { DynamoDBDocumentClient, PutCommand, QueryCommand } from '@aws-sdk/lib-dynamodb';
import { Refusal } from '../refusal.ts';

/** Items are flat. Users' data goes in as text or bytes, which the document client cannot misread. */
export interface Item {
  pk: string;
  sk: string;
  [attribute: string]: string | number | Uint8Array | undefined;
}

/** A Put goes through if there is no such item yet, or if the stored item's attribute has this value. */
interface AbsentOr {
  attribute: string;
  equals: string | number;
}

interface Range {
  pk: string;
  /** Both ends are included. */
  from?: string;
  to?: string;
  newestFirst?: boolean;
  pageSize?: number;
}

/** The attribute that DynamoDB's TTL reads, in seconds since 1970. */
export const TTL_ATTRIBUTE = 'ttl';

const ATTEMPT_TIMEOUT_MS = 2000;
const RETRY_FOR_MS = 3000;
const MAX_ATTEMPTS = 6;
const PERMANENT_FAILURES = new Set(['ValidationException', 'AccessDeniedException', 'ResourceNotFoundException']);
const CONDITION_FAILED = 'ConditionalCheckFailedException';

export function unavailable(message: string, cause?: unknown): Refusal {
  return new Refusal(503, 'store_unavailable', message, { cause });
}

/** With an endpoint, the client gets dummy credentials, so that nothing local looks for real ones. */
export function dynamoClient(endpoint?: string): DynamoDBClient {
  const local = { endpoint, region: 'us-east-1', credentials: { accessKeyId: 'local', secretAccessKey: 'local' } };
  return new DynamoDBClient({ maxAttempts: 1, defaultsMode: 'standard', ...(endpoint ? local : {}) });
}

/** The one door to DynamoDB: consistent reads, time-outs, retries, and failures turned into a 503. */
export class Table {
  readonly #client: DynamoDBDocumentClient;
  readonly #name: string;
  #isDown = false;

  constructor(client: DynamoDBClient, name: string) {
    this.#client = DynamoDBDocumentClient.from(client, { marshallOptions: { removeUndefinedValues: true } });
    this.#name = name;
  }

  /** True from a call that hung or ran out of retries until the next answer. */
  get isDown(): boolean {
    return this.#isDown;
  }

  /** False if the condition did not hold. A Put may be sent twice, so its condition should accept its own item. */
  async put(item: Item, condition?: AbsentOr): Promise<boolean> {
    const input = {
      TableName: this.#name,
      Item: item,
      ...(condition && {
        ConditionExpression: 'attribute_not_exists(pk) OR #attribute = :expected',
        ExpressionAttributeNames: { '#attribute': condition.attribute },
        ExpressionAttributeValues: { ':expected': condition.equals },
      }),
    };
    return this.#call(async (abortSignal) => {
      try {
        await this.#client.send(new PutCommand(input), { abortSignal });
        return true;
      } catch (error) {
        if (nameOf(error) === CONDITION_FAILED) return false;
        throw error;
      }
    });
  }

  /** The items of a range in key order. The next page is fetched only when the caller reads on. */
  async *query({ pk, from = ' ', to = '~', newestFirst = false, pageSize }: Range): AsyncGenerator<Item> {
    let after: Record<string, unknown> | undefined;
    do {
      const input = {
        TableName: this.#name,
        KeyConditionExpression: 'pk = :pk AND sk BETWEEN :from AND :to',
        ExpressionAttributeValues: { ':pk': pk, ':from': from, ':to': to },
        ScanIndexForward: !newestFirst,
        ConsistentRead: true,
        Limit: pageSize,
        ExclusiveStartKey: after,
      };
      const page = await this.#call((abortSignal) => this.#client.send(new QueryCommand(input), { abortSignal }));
      yield* (page.Items ?? []) as Item[];
      after = page.LastEvaluatedKey;
    } while (after);
  }

  async #call<T>(send: (signal: AbortSignal) => Promise<T>): Promise<T> {
    const giveUpAt = performance.now() + RETRY_FOR_MS;
    for (let attempt = 1; ; attempt++) {
      try {
        const answer = await withTimeout(send);
        this.#isDown = false;
        return answer;
      } catch (error) {
        const name = nameOf(error);
        const isLast = attempt === MAX_ATTEMPTS || performance.now() > giveUpAt || PERMANENT_FAILURES.has(name);
        if (isLast || name === 'TimeoutError') this.#isDown = true;
        if (isLast) throw unavailable(`DynamoDB is not answering (${name}). Try again shortly.`, error);
        await sleep(Math.random() * 10 * 2 ** attempt);
      }
    }
  }
}

function withTimeout<T>(send: (signal: AbortSignal) => Promise<T>): Promise<T> {
  const abort = new AbortController();
  return new Promise((resolve, reject) => {
    const timer = setTimeout(() => {
      reject(new DOMException(`No answer in ${ATTEMPT_TIMEOUT_MS} ms`, 'TimeoutError'));
      abort.abort();
    }, ATTEMPT_TIMEOUT_MS);
    send(abort.signal)
      .then(resolve, reject)
      .finally(() => clearTimeout(timer));
  });
}

function nameOf(error: unknown): string {
  if (!(error instanceof Error)) return 'unknown failure';
  return 'code' in error && typeof error.code === 'string' ? error.code : error.name;
}
