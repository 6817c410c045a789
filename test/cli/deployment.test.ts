import { readFileSync } from 'node:fs';
import { APIGatewayClient, GetSdkCommand } from '@aws-sdk/client-api-gateway';
import { CloudFormationClient, DescribeStacksCommand } from '@aws-sdk/client-cloudformation';
import { mockClient } from 'aws-sdk-client-mock';
import { beforeEach, expect, test, vi } from 'vitest';
import { outputsOf } from '../deploy/aws.ts';
import { useGuidon } from '../support/guidon.ts';
import { runCommand, scratchFile } from './command.ts';

const guidon = useGuidon();
const gateway = mockClient(APIGatewayClient);
const formation = mockClient(CloudFormationClient);

beforeEach(() => {
  const Outputs = Object.entries(outputsOf('Guidon', 'guidon')).map(([OutputKey, OutputValue]) => ({
    OutputKey,
    OutputValue,
  }));
  formation
    .reset()
    .on(DescribeStacksCommand)
    .resolves({ Stacks: [{ StackName: 'guidon-api', Outputs }] });
  gateway
    .reset()
    .on(GetSdkCommand)
    .resolves({ body: Buffer.from('archive') });
  const settings = {
    AWS_ENDPOINT_URL: guidon.endpoint,
    AWS_ACCESS_KEY_ID: 'test',
    AWS_SECRET_ACCESS_KEY: 'test',
    AWS_PROFILE: undefined,
    AWS_CONFIG_FILE: scratchFile('config', ''),
    AWS_SHARED_CREDENTIALS_FILE: scratchFile('credentials', ''),
  };
  for (const [name, value] of Object.entries(settings)) vi.stubEnv(name, value);
  return () => vi.unstubAllEnvs();
});

test.each([
  ['android --invoker-package com.shop --artifact-version 2.0', { invokerPackage: 'com.shop', artifactVersion: '2.0' }],
  ['swift --class-prefix SHP --stack guidon-api --construct Guidon', { classPrefix: 'SHP' }],
  ['objectivec', { classPrefix: 'GDN' }],
  ['javascript', {}],
])('sdk %s saves the archive of the public API', async (args, parameters) => {
  const out = scratchFile('sdk.zip');
  expect((await runCommand(`sdk ${args} --region eu-west-1 --out ${out} --json`)).json.path).toBe(out);
  expect(readFileSync(out, 'utf8')).toBe('archive');
  expect(gateway.call(0).args[0].input).toMatchObject({
    restApiId: 'id-of-Guidon',
    sdkType: args.split(' ')[0],
    parameters,
  });
});

test("AWS's refusal is one line", async () => {
  formation.on(DescribeStacksCommand).rejects(new Error('The security token is expired'));
  expect(await runCommand('sdk swift --region eu-west-1')).toMatchObject({
    code: 1,
    stderr: 'error: The security token is expired\n',
  });
});

test("openapi prints the server's document, or its public part, with no server", async () => {
  expect((await runCommand(`openapi --url ${guidon.url}`)).json).toEqual((await guidon.get('/openapi.json')).body);
  expect(Object.keys((await runCommand('openapi --public')).json.paths).sort()).toEqual([
    '/set/{set_id}/aliases',
    '/set/{set_id}/evaluate',
    '/set/{set_id}/features',
    '/sets',
  ]);
});

test('root-key replaces the root key, and only on a yes', async () => {
  const statusWith = async (key?: string) => (await guidon.get('/api/admin/keys', key ? { key } : {})).status;
  expect((await runCommand('root-key --region eu-west-1')).stderr).toContain('--yes');
  expect(await statusWith()).toBe(200);
  const { stdout, stderr } = await runCommand('root-key --region eu-west-1 --yes');
  expect(stderr).toContain('shown only now');
  expect([await statusWith(stdout.trim()), await statusWith()]).toEqual([200, 401]);
});
