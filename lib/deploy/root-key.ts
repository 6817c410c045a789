import { DynamoDBClient } from '@aws-sdk/client-dynamodb';
import { generateSecret } from '../access/keys.ts';
import { createFirstKey, setRootKey } from '../access/root-key.ts';
import { Store } from '../store/store.ts';
import { Table } from '../store/table.ts';
import type { AwsOptions } from './deployment.ts';
import type { Deployment } from './outputs.ts';

const ACTOR = 'deployer';

/** Gives the secret of a new `root`, or nothing if the deployment has an admin key already. */
export function createRootKey(deployment: Deployment, aws: AwsOptions): Promise<string | undefined> {
  return withStore(deployment, aws, (store) => createFirstKey(store, ACTOR));
}

/** Gives `root` a new secret. Any earlier one stops working, and other keys stay as they are. */
export function replaceRootKey(deployment: Deployment, aws: AwsOptions): Promise<string> {
  return withStore(deployment, aws, async (store) => {
    const secret = generateSecret();
    await setRootKey(store, ACTOR, secret);
    return secret;
  });
}

/** The key goes straight to the table, so its secret is in no template, log or stack output. */
async function withStore<T>({ table }: Deployment, aws: AwsOptions, use: (store: Store) => Promise<T>): Promise<T> {
  const client = new DynamoDBClient({ ...aws, maxAttempts: 1 });
  try {
    // Signing in may take longer than the table's time-out, and its failure is not DynamoDB's.
    await client.config.credentials();
    return await use(new Store(new Table(client, table)));
  } finally {
    client.destroy();
  }
}
