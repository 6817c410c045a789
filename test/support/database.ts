import { randomUUID } from 'node:crypto';
import { afterAll, beforeAll } from 'vitest';
import { Store } from '../../lib/store/store.ts';
import { dynamoClient, Table } from '../../lib/store/table.ts';
import { ensureTable, startDatabase } from './table-server.ts';

/** A table for a whole test file: on dynalite, or on DynamoDB Local under `npm run test:dynamodb-local`. */
export function useDatabase() {
  const database = {
    endpoint: process.env.GUIDON_TEST_DYNAMODB_ENDPOINT,
    tableName: `test-${randomUUID()}`,
    table: (endpoint = database.endpoint) => new Table(dynamoClient(endpoint), database.tableName),
    /** Another instance, which shares nothing with the others but the table. */
    store: (clock?: () => number) => new Store(database.table(), clock),
  };
  let embedded: Awaited<ReturnType<typeof startDatabase>> | undefined;
  beforeAll(async () => {
    if (!database.endpoint) embedded = await startDatabase();
    database.endpoint ??= embedded.url;
    await ensureTable(database.endpoint, database.tableName);
  });
  afterAll(() => embedded?.close());
  return database;
}
