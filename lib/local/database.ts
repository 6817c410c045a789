import { setTimeout as sleep } from 'node:timers/promises';
import {
  CreateTableCommand,
  DescribeTableCommand,
  type DynamoDBClient,
  ResourceInUseException,
} from '@aws-sdk/client-dynamodb';
import { messageOf } from '../refusal.ts';
import { openDataFolder } from './data/folder.ts';
import { Items } from './data/items.ts';
import { type DynamoCaller, embedDynamoDb } from './embedded-dynamodb.ts';

const COMPLAIN_EVERY_MS = 10_000;

export interface Database {
  call: DynamoCaller;
  warnings: string[];
  close(): Promise<void>;
}

/** Opens the embedded DynamoDB, with its data in a folder, or else in memory. */
export async function openDatabase(path?: string): Promise<Database> {
  if (path === undefined) return { call: embedDynamoDb(new Items()), warnings: [], close: async () => {} };
  const { items, warnings, close } = await openDataFolder(path);
  const call = embedDynamoDb(items);
  let quietUntil = 0;
  const complain = (error: unknown): never => {
    if (performance.now() >= quietUntil) {
      quietUntil = performance.now() + COMPLAIN_EVERY_MS;
      console.error(`The data folder ${path} failed: ${messageOf(error)}`);
    }
    throw error;
  };
  return { call: (target, body) => call(target, body).catch(complain), warnings, close };
}

/** Creates the table, unless it is there. On AWS the data stack does this. */
export async function createTable(client: DynamoDBClient, name: string): Promise<void> {
  const options = { abortSignal: AbortSignal.timeout(30_000) };
  const create = new CreateTableCommand({
    TableName: name,
    BillingMode: 'PAY_PER_REQUEST',
    AttributeDefinitions: [
      { AttributeName: 'pk', AttributeType: 'S' },
      { AttributeName: 'sk', AttributeType: 'S' },
    ],
    KeySchema: [
      { AttributeName: 'pk', KeyType: 'HASH' },
      { AttributeName: 'sk', KeyType: 'RANGE' },
    ],
  });
  await client.send(create, options).catch((error: unknown) => {
    if (!(error instanceof ResourceInUseException)) throw error;
  });
  const describe = new DescribeTableCommand({ TableName: name });
  while ((await client.send(describe, options)).Table?.TableStatus !== 'ACTIVE') await sleep(10);
}
