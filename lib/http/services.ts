import { Logger } from '@aws-lambda-powertools/logger';
import type { DynamoDBClient } from '@aws-sdk/client-dynamodb';
import { parseScriptHosts } from '../scripts/hosts.ts';
import { Sandbox } from '../scripts/sandbox.ts';
import { availableMemory } from '../store/memory.ts';
import { Store } from '../store/store.ts';
import { dynamoClient, Table } from '../store/table.ts';
import { BoundedLog } from './bounded-log.ts';

/** What an instance keeps between requests. */
export interface Services {
  store: Store;
  sandbox: Sandbox;
  logger: Logger;
  boundedLog: BoundedLog;
  /** How old a state may be before a lookup reads the table again. */
  freshMs: number;
  /** The origins whose pages may call the API, or `*`. */
  allowedOrigins: readonly string[];
}

export type Environment = Readonly<Record<string, string | undefined>>;

/** The local server brings a `client` of its own, whose calls never leave the process. */
export function createServices(env: Environment, clock: () => number = Date.now, client?: DynamoDBClient): Services {
  if (!env.GUIDON_TABLE) throw new Error('GUIDON_TABLE must name the DynamoDB table.');
  const freshMs = env.GUIDON_FRESH_MS || '500';
  if (!/^\d+$/.test(freshMs)) throw new Error(`GUIDON_FRESH_MS must be whole milliseconds, not "${freshMs}".`);
  const logger = new Logger({ serviceName: 'guidon' });
  const boundedLog = new BoundedLog(logger, clock);
  const table = new Table(client ?? dynamoClient(env.GUIDON_DYNAMODB_ENDPOINT), env.GUIDON_TABLE, clock);
  return {
    store: new Store(table, clock, {
      memoryBytes: availableMemory(env.AWS_LAMBDA_FUNCTION_MEMORY_SIZE),
      report: (message, facts) => boundedLog.warn(message, () => facts),
    }),
    sandbox: new Sandbox({ hosts: parseScriptHosts(env.GUIDON_SCRIPT_HOSTS) }),
    logger,
    boundedLog,
    freshMs: Number(freshMs),
    allowedOrigins: (env.GUIDON_ALLOWED_ORIGINS || '*').split(',').map((origin) => origin.trim()),
  };
}
