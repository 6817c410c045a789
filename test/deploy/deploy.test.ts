import { randomUUID } from 'node:crypto';
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { APIGatewayClient, GetAccountCommand } from '@aws-sdk/client-api-gateway';
import { mockClient } from 'aws-sdk-client-mock';
import { afterAll, beforeAll, beforeEach, describe, expect, it } from 'vitest';
import { deployCommand } from '../../lib/deploy/command.ts';
import { settingsIn } from '../../lib/deploy/context.ts';
import { deploymentsIn } from '../../lib/deploy/outputs.ts';
import { createRootKey, replaceRootKey } from '../../lib/deploy/root-key.ts';
import { startGuidon } from '../support/guidon.ts';
import { useScratchFolder } from '../support/scratch.ts';
import { ensureTable, startDatabase } from '../support/table-server.ts';
import { aws, outputsOf } from './aws.ts';

const gateway = mockClient(APIGatewayClient);
const folder = useScratchFolder();
let database: Awaited<ReturnType<typeof startDatabase>>;
let table: string;

beforeAll(async () => {
  database = await startDatabase();
});
afterAll(() => database.close());
beforeEach(async () => {
  gateway.reset().on(GetAccountCommand).resolves({});
  table = randomUUID();
  await ensureTable(database.url, table);
});

/** Runs the command line, with a script in place of CDK's that notes how it was called and writes these outputs. */
async function run(flags: string[] = [], { outputs = outputsOf('Guidon', table), exitCode = 0 } = {}) {
  const cdk = join(folder, `${randomUUID()}.cjs`);
  const script = `
    const { writeFileSync } = require('node:fs');
    const { argv, env: { AWS_REGION, CDK_DISABLE_CLI_TELEMETRY } } = process;
    writeFileSync(__filename + '.json', JSON.stringify({ args: argv.slice(2), AWS_REGION, CDK_DISABLE_CLI_TELEMETRY }));
    writeFileSync(argv[argv.indexOf('--outputs-file') + 1], '${JSON.stringify({ data: {}, api: outputs })}');
    process.exit(${exitCode});`;
  const lines: string[] = [];
  // The script exists only after the build, so a deployment that did not build first would fail.
  const build = async () => writeFileSync(cdk, script);
  const error = await deployCommand({
    cdk,
    build,
    print: (line) => lines.push(line),
    aws: { ...aws, endpoint: database.url },
  })
    .parseAsync(['--region', 'eu-west-1', ...flags], { from: 'user' })
    .then(
      () => undefined,
      (failure) => failure.message,
    );
  const call = existsSync(`${cdk}.json`) ? JSON.parse(readFileSync(`${cdk}.json`, 'utf8')) : undefined;
  const pairs = call?.args.filter((_, n) => call.args[n - 1] === '--context').map((pair) => pair.split('='));
  const printed = lines.join('\n');
  return {
    error,
    call,
    settings: settingsIn(Object.fromEntries(pairs ?? [])),
    printed,
    secret: /Root key +(\S+)/.exec(printed)?.[1],
  };
}

/** What a server on the table says to each key. */
async function statusesOf(...keys: string[]) {
  const env = { GUIDON_DYNAMODB_ENDPOINT: database.url, GUIDON_TABLE: table, GUIDON_ADMIN_KEY: '' };
  const guidon = await startGuidon({ env, demo: false });
  const answers = await Promise.all(keys.map((key) => guidon.get('/api/admin/keys', { key })));
  await guidon.close();
  return answers.map(({ status }) => status);
}

describe('npm run deploy', () => {
  it('prints the URLs each time, and a working root key the first time only', async () => {
    const [first, second] = [await run(), await run()];
    for (const { error, printed } of [first, second]) {
      expect(error).toBeUndefined();
      expect(printed).toContain('https://full.example.com/prod/console');
      expect(printed).toContain('https://public.example.com/prod');
    }
    expect(second.secret).toBeUndefined();
    expect(await statusesOf(first.secret)).toEqual([200]);
  });

  it('runs CDK in the same region with telemetry and notices off, and lets it ask unless told --yes', async () => {
    const { call } = await run();
    expect(call).toMatchObject({ AWS_REGION: 'eu-west-1', CDK_DISABLE_CLI_TELEMETRY: 'true' });
    expect(call.args.slice(0, 4)).toEqual(['deploy', '--all', '--no-notices', '--no-version-reporting']);
    expect(call.args).not.toContain('--require-approval');
    expect((await run(['--yes'])).call.args.slice(-2)).toEqual(['--require-approval', 'never']);
  });

  it("hands its flags to the app as the context's settings", async () => {
    const flags = ['--name', 'staging', '--fresh-ms', '200', '--script-hosts', 'a.example.com:443,b.example.com:80'];
    expect((await run(flags)).settings).toEqual({
      name: 'staging',
      freshMs: 200,
      scriptHosts: ['a.example.com:443', 'b.example.com:80'],
    });
  });

  it("leaves the region's logging role alone if it has one, unless told otherwise", async () => {
    gateway.on(GetAccountCommand).resolves({ cloudwatchRoleArn: 'arn:aws:iam::111111111111:role/theirs' });
    expect((await run()).settings).toEqual({ setLoggingRole: false });
    expect((await run(['--set-logging-role', 'true'])).settings).toEqual({ setLoggingRole: true });
  });

  it("says where a custom domain's record must point", async () => {
    const outputs = { ...outputsOf('Guidon', table), GuidonDomainTarget: 'd-1.example.net' };
    expect((await run([], { outputs })).printed).toContain('point full.example.com to d-1.example.net');
  });

  it('makes no key when CDK fails, so that the next deployment shows one', async () => {
    expect(await run([], { exitCode: 1 })).toMatchObject({
      printed: '',
      error: expect.stringContaining('ended with 1'),
    });
    expect((await run()).secret).toBeDefined();
  });

  it('still prints the URLs when the key cannot be written, and says what is left to do', async () => {
    const { printed, error } = await run([], { outputs: outputsOf('Guidon', 'no-such-table') });
    expect(printed).toContain('https://full.example.com/prod');
    expect(error).toMatch(/deployed, but the root key is not.*ResourceNotFoundException.*deploy again/s);
  });
});

describe("a deployment's root key", () => {
  it('is created once however many race, and once replaced the old secret stops working', async () => {
    const [deployment] = deploymentsIn('Shop', outputsOf('Flags', table));
    const local = { ...aws, endpoint: database.url };
    const created = (await Promise.all([1, 2, 3].map(() => createRootKey(deployment, local)))).filter(Boolean);
    expect(created).toHaveLength(1);
    expect(await statusesOf(created[0], await replaceRootKey(deployment, local))).toEqual([401, 200]);
  });
});
