import { fork } from 'node:child_process';
import { once } from 'node:events';
import { createServer, request as forward } from 'node:http';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { text } from 'node:stream/consumers';
import { CreateTableCommand } from '@aws-sdk/client-dynamodb';
import { setRootKey } from '../../lib/access/root-key.ts';
import { addDemo } from '../../lib/local/demo.ts';
import { createGateway } from '../../lib/local/gateway.ts';
import { listen } from '../../lib/local/listening.ts';
import { Store } from '../../lib/store/store.ts';
import { dynamoClient, Table } from '../../lib/store/table.ts';
import { ROOT_KEY } from '../support/guidon.ts';
import { ensureTable, startDatabase } from '../support/table-server.ts';
import { apisOf, methodsIn, resourcesOf, statementsOf } from './synthesis.ts';

/** What Lambda adds to a function's environment, with dummy values, so that the bundles find credentials as on AWS. */
const LAMBDA_ENVIRONMENT = {
  AWS_REGION: 'us-east-1',
  AWS_ACCESS_KEY_ID: 'dummy',
  AWS_SECRET_ACCESS_KEY: 'dummy',
  AWS_SESSION_TOKEN: 'dummy',
};

const TABLE = 'deployed';

/** Does with a synthesized app what CloudFormation would, on loopback. It gets the demo and the tests' root key. */
export async function deployLocally({ assembly, data, api }) {
  const database = await startDatabase();
  const client = dynamoClient(database.url);
  const [{ KeySchema, AttributeDefinitions, BillingMode }] = resourcesOf(data, 'DynamoDB::Table');
  await client.send(new CreateTableCommand({ TableName: TABLE, KeySchema, AttributeDefinitions, BillingMode }));
  await ensureTable(database.url, TABLE);
  const store = new Store(new Table(client, TABLE));
  await addDemo(store);
  await setRootKey(store, 'test', ROOT_KEY);
  client.destroy();

  /** The template's only imports are the table's name and ARN. */
  function resolve(value) {
    if (typeof value === 'string') return value;
    const { Value } = Object.values(data.Outputs).find(({ Export }) => Export.Name === value['Fn::ImportValue']);
    return Value.Ref ? TABLE : `arn:table/${TABLE}`;
  }

  const lambdas = await Promise.all(
    resourcesOf(api, 'Lambda::Function').map(async (lambda) => {
      const door = await guardedEndpoint(database.url, statementsOf(api, lambda), resolve);
      const variables = Object.entries(lambda.Environment.Variables).map(([name, value]) => [name, resolve(value)]);
      const folder = join(assembly.directory, `asset.${lambda.Code.S3Key.replace('.zip', '')}`);
      const env = { ...Object.fromEntries(variables), ...LAMBDA_ENVIRONMENT, AWS_ENDPOINT_URL_DYNAMODB: door.url };
      const name = lambda.Description.replace('Guidon: ', '');
      return { id: lambda.id, name, door, ...(await startLambda(folder, lambda.Handler, env)) };
    }),
  );

  function serve(restApi) {
    const { StageName } = resourcesOf(api, 'ApiGateway::Stage').find(({ RestApiId }) => RestApiId.Ref === restApi.id);
    // The local gateway has no greedy paths, and answers unknown routes by itself.
    const methods = methodsIn(restApi)
      .filter(({ method }) => method !== 'ANY')
      .map((method) => ({ ...method, handler: lambdas.find(({ id }) => id === method.functionId).invoke }));
    return listen(createGateway(methods, `/${StageName}`), 0, '127.0.0.1');
  }
  const gateways = await Promise.all([serve(apisOf(api).full), serve(apisOf(api).public)]);

  return {
    url: `${gateways[0].url}/prod`,
    publicUrl: `${gateways[1].url}/prod`,
    lambdas,
    lambda: (name: string) => lambdas.find((lambda) => lambda.name === name),
    async close() {
      await Promise.all([...gateways, ...lambdas].map((running) => running.close()));
      await Promise.all([...lambdas.map(({ door }) => door.close()), database.close()]);
    },
  };
}

async function startLambda(folder: string, handler: string, env) {
  const child = fork(new URL('./lambda-process.mjs', import.meta.url), [folder, handler], {
    cwd: folder,
    env: { ...env, AWS_EC2_METADATA_DISABLED: 'true', AWS_SDK_JS_NODE_VERSION_SUPPORT_WARNING_DISABLED: 'true' },
    execArgv: [],
    silent: true,
  });
  const logs: string[] = [];
  for (const input of [child.stdout, child.stderr]) createInterface({ input }).on('line', (line) => logs.push(line));
  const closed = once(child, 'close');
  const [first] = await Promise.race([once(child, 'message'), closed]);
  if (first !== 'ready') throw new Error(`The bundle did not start:\n${logs.join('\n').slice(-2000)}`);

  const waiting = [];
  child.on('message', ({ id, result }) => waiting[id](result));
  return {
    logs,
    invoke: (event) => new Promise((resolve) => child.send({ id: waiting.push(resolve) - 1, event })),
    async close() {
      child.kill();
      await closed;
    },
  };
}

/** DynamoDB as one role sees it: a call that its policy does not allow is denied, and noted. */
async function guardedEndpoint(target: string, statements, resolve) {
  const state = { allowed: new Set<string>(), denied: [] as string[], isDown: false };
  const server = createServer(async (request, response) => {
    const body = await text(request);
    const { TableName, Item } = JSON.parse(body);
    const action = `dynamodb:${request.headers['x-amz-target'].split('.')[1]}`;
    const isAllowed = statements.some(
      ({ Effect, Action, Resource, Condition }) =>
        Effect === 'Allow' &&
        [Action].flat().includes(action) &&
        resolve(Resource) === `arn:table/${TableName}` &&
        (!Condition || Condition['ForAllValues:StringLike']['dynamodb:LeadingKeys'].some(isLike(Item.pk.S))),
    );
    const fail = (status, type) => response.writeHead(status).end(JSON.stringify({ __type: type }));
    if (!isAllowed) {
      state.denied.push(`${action} ${Item?.pk.S}`);
      return fail(400, 'AccessDeniedException');
    }
    if (state.isDown) return fail(500, 'InternalServerError');
    state.allowed.add(Item ? `put ${Item.pk.S.replace(/#(?!catalog$|set#)[^#]*$/, '')}` : 'query');
    forward(target, { method: 'POST', headers: request.headers }, (answer) => {
      answer.pipe(response.writeHead(answer.statusCode, answer.headers));
    })
      .on('error', () => response.destroy())
      .end(body);
  });
  return Object.assign(state, await listen(server, 0, '127.0.0.1'));
}

const isLike = (key: string) => (pattern: string) =>
  pattern.endsWith('*') ? key.startsWith(pattern.slice(0, -1)) : key === pattern;
