import { setTimeout as sleep } from 'node:timers/promises';
import { CreateTableCommand, DescribeTableCommand, ResourceInUseException } from '@aws-sdk/client-dynamodb';
import dynalite from 'dynalite';
import { Level } from 'level';
import { dynamoClient } from '../store/table.ts';
import { type Listening, listen } from './listening.ts';

/** Starts the embedded DynamoDB on loopback, with its data in a folder, or else in memory. */
export async function startDatabase(folder?: string): Promise<Listening> {
  if (folder) {
    // dynalite opens its folder at the first request, and crashes if it cannot. This fails now, with the cause.
    const files = new Level(folder);
    await files.open();
    await files.close();
  }
  return listen(dynalite({ path: folder, createTableMs: 0 }), 0, '127.0.0.1');
}

/** Creates the table on a local endpoint, unless it is there. On AWS the data stack does this. */
export async function ensureTable(endpoint: string, name: string): Promise<void> {
  const client = dynamoClient(endpoint);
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
  try {
    await client.send(create, options).catch((error: unknown) => {
      if (!(error instanceof ResourceInUseException)) throw error;
    });
    const describe = new DescribeTableCommand({ TableName: name });
    while ((await client.send(describe, options)).Table?.TableStatus !== 'ACTIVE') await sleep(10);
  } finally {
    client.destroy();
  }
}
