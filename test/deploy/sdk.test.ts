import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { APIGatewayClient, GetSdkCommand } from '@aws-sdk/client-api-gateway';
import { mockClient } from 'aws-sdk-client-mock';
import { beforeEach, describe, expect, it } from 'vitest';
import { deploymentsIn } from '../../lib/deploy/outputs.ts';
import { saveSdk } from '../../lib/deploy/sdk.ts';
import { useScratchFolder } from '../support/scratch.ts';
import { aws, outputsOf } from './aws.ts';

const gateway = mockClient(APIGatewayClient);
const [deployment] = deploymentsIn('guidon-api', outputsOf('Guidon'));
const ARCHIVE = Buffer.from([0x50, 0x4b, 3, 4, 0, 0xff, 0xfe]);
const ANDROID = { groupId: 'guidon', artifactId: 'guidon-client', artifactVersion: '1.0.0' };

describe('saving a generated SDK', () => {
  const folder = useScratchFolder();
  beforeEach(() => void gateway.reset().on(GetSdkCommand).resolves({ body: ARCHIVE }));

  it.each([
    [{ type: 'android' }, { ...ANDROID, invokerPackage: 'guidon.client' }],
    [
      { type: 'android', invokerPackage: 'com.shop', classPrefix: undefined },
      { ...ANDROID, invokerPackage: 'com.shop' },
    ],
    [{ type: 'swift' }, { classPrefix: 'GDN' }],
    [{ type: 'objectivec', classPrefix: 'SHP' }, { classPrefix: 'SHP' }],
    [{ type: 'javascript' }, {}],
  ])('asks the public API for %j and saves its bytes', async (request, parameters) => {
    const out = join(folder, request.type, 'sdk.zip');
    expect(await saveSdk(deployment, { ...request, out }, aws)).toBe(out);
    expect(readFileSync(out)).toEqual(ARCHIVE);
    expect(gateway.calls().map(({ args }) => args[0].input)).toEqual([
      { restApiId: 'id-of-Guidon', stageName: 'prod', sdkType: request.type, parameters },
    ]);
  });

  it.each([
    [{ type: 'constructor' }, '"android"|"swift"|"objectivec"|"javascript"'],
    [{ type: 'javascript', classPrefix: 'GDN' }, 'Unrecognized key: "classPrefix"'],
    [{ type: 'android', invokerPackage: 'com.my-shop' }, 'invokerPackage: must be a Java package'],
    [{ type: 'swift', classPrefix: '1' }, 'classPrefix: must be able to start a class name'],
  ])('refuses %j before it calls AWS', async (request, message) => {
    await expect(saveSdk(deployment, request, aws)).rejects.toThrow(message);
    expect(gateway.calls()).toEqual([]);
  });

  it('keeps an earlier archive when the generator fails or sends nothing', async () => {
    const out = join(folder, 'kept.zip');
    writeFileSync(out, 'earlier');
    gateway.on(GetSdkCommand).rejectsOnce('Too Many Requests').resolves({ body: new Uint8Array() });
    await expect(saveSdk(deployment, { type: 'swift', out }, aws)).rejects.toThrow('Too Many Requests');
    await expect(saveSdk(deployment, { type: 'swift', out }, aws)).rejects.toThrow('empty swift SDK');
    expect(readFileSync(out, 'utf8')).toBe('earlier');
  });
});
