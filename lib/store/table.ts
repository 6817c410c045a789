import { DynamoDBClient } from '@aws-sdk/client-dynamodb';
import { DynamoDBDocumentClient, PutCommand, QueryCommand } from '@aws-sdk/lib-dynamodb';
import { Connection, errorName } from './connection.ts';

export { unavailable } from './connection.ts';

/** Users' data goes in as text or bytes, and never as a map's keys, which the document client could misread. */
export interface Item {
  pk: string;
  sk: string;
  [attribute: string]: string | number | Uint8Array | Record<string, string> | undefined;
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

const CONDITION_FAILED = 'ConditionalCheckFailedException';

/** With an endpoint, the client gets dummy credentials, so that nothing local looks for real ones. */
export function dynamoClient(endpoint?: string): DynamoDBClient {
  const local = { endpoint, region: 'us-east-1', credentials: { accessKeyId: 'local', secretAccessKey: 'local' } };
  return new DynamoDBClient({ maxAttempts: 1, defaultsMode: 'standard', ...(endpoint ? local : {}) });
}

/** The one door to DynamoDB: consistent reads, time-outs, retries, and failures turned into a 503. */
export class Table {
  readonly connection: Connection;
  readonly #client: DynamoDBDocumentClient;
  readonly #name: string;

  constructor(client: DynamoDBClient, name: string, clock: () => number = Date.now) {
    this.connection = new Connection(client, clock);
    this.#client = DynamoDBDocumentClient.from(client, { marshallOptions: { removeUndefinedValues: true } });
    this.#name = name;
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
    return this.connection.call(async (abortSignal) => {
      try {
        await this.#client.send(new PutCommand(input), { abortSignal });
        return true;
      } catch (error) {
        if (errorName(error) === CONDITION_FAILED) return false;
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
      const page = await this.connection.call(
        (abortSignal) => this.#client.send(new QueryCommand(input), { abortSignal }),
        { resend: true },
      );
      yield* (page.Items ?? []) as Item[];
      after = page.LastEvaluatedKey;
    } while (after);
  }
}
