import { routesByLambda } from '../../lambdas/routes.ts';
import { createFirstKey, setRootKey } from '../access/root-key.ts';
import type { Handler } from '../http/gateway-event.ts';
import { createHandler } from '../http/handler.ts';
import { methodsOf } from '../http/methods.ts';
import { createServices, type Environment, type Services } from '../http/services.ts';
import { dynamoClient } from '../store/table.ts';
import { createTable, openDatabase } from './database.ts';
import { addDemo, DEMO_SET } from './demo.ts';
import { embeddedClient } from './embedded-dynamodb.ts';
import { createGateway, type GatewayMethod } from './gateway.ts';
import { type Listening, listen } from './listening.ts';

interface ServerOptions {
  /** 0 takes any free port. */
  port: number;
  host: string;
  /** Where the embedded DynamoDB keeps its data; in memory without it. `GUIDON_DYNAMODB_ENDPOINT` replaces both. */
  data?: string;
  /** Whether a table with nothing in it gets the demo. */
  demo: boolean;
  /** Serves under a stage, such as `/prod`. */
  prefix?: string;
  /** The `GUIDON_` settings. */
  env: Environment;
  clock?: () => number;
}

export interface LocalServer extends Listening {
  services: Services;
  /** What whoever started it should know. */
  warnings: string[];
  /** The secret of `root`, if it was made by this start. */
  generatedKey?: string;
  hasDemo: boolean;
}

type Prepared = Pick<LocalServer, 'generatedKey' | 'hasDemo' | 'warnings'>;

/** The real handlers behind the local gateway. They share one store, so a write is seen at once. */
export async function startServer(options: ServerOptions): Promise<LocalServer> {
  const { port, host, data, demo, prefix = '', env, clock } = options;
  const external = env.GUIDON_DYNAMODB_ENDPOINT;
  const database = external ? undefined : await openDatabase(data);
  const client = database ? embeddedClient(database.call) : dynamoClient(external);
  const closeDatabase = async (): Promise<void> => {
    client.destroy();
    await database?.close();
  };
  try {
    const table = env.GUIDON_TABLE || 'guidon';
    const services = createServices({ ...env, GUIDON_TABLE: table }, clock, database && client);
    let preparing: Promise<Prepared> | undefined;
    // The port comes first: a start that fails on it must not have made a key that nobody saw.
    const gateway = await listen(
      createGateway(
        gatewayMethods(services, () => preparing),
        prefix,
      ),
      port,
      host,
    );
    try {
      preparing = createTable(client, table).then(() => prepare(services, demo, env.GUIDON_ADMIN_KEY));
      const prepared = await preparing;
      preparing = undefined;
      const close = async (): Promise<void> => {
        await gateway.close();
        await Promise.all([services.sandbox.close(), closeDatabase()]);
      };
      const warnings = [...(database?.warnings ?? []), ...prepared.warnings];
      return { url: gateway.url + prefix, services, close, ...prepared, warnings };
    } catch (error) {
      await gateway.close();
      throw error;
    }
  } catch (error) {
    await closeDatabase();
    throw error;
  }
}

async function prepare({ store }: Services, demo: boolean, adminKey: string | undefined): Promise<Prepared> {
  const catalog = await store.catalog.log.load();
  const getsDemo = demo && catalog.revision === 0;
  if (getsDemo) await addDemo(store);
  const findings = adminKey ? await setRootKey(store, 'local', adminKey) : [];
  const warnings = findings.map(({ message }) => `GUIDON_ADMIN_KEY: ${message}`);
  const generatedKey = adminKey ? undefined : await createFirstKey(store, 'local');
  return { generatedKey, warnings, hasDemo: getsDemo || catalog.content.sets.has(DEMO_SET) };
}

/** A request that comes while the table, the demo and the key are being made waits for them. */
function gatewayMethods(services: Services, preparing: () => Promise<unknown> | undefined): GatewayMethod[] {
  const served = Object.values(routesByLambda).map((routes) => {
    const handler = createHandler(routes, services);
    const target: Handler = (event) => preparing()?.then(() => handler(event)) ?? handler(event);
    return { routes, target };
  });
  return methodsOf(served).map(({ method, route, target }) => ({ method, resource: route.path, handler: target }));
}
