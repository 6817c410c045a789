import { mkdir, writeFile } from 'node:fs/promises';
import { dirname, resolve } from 'node:path';
import { APIGatewayClient, GetSdkCommand } from '@aws-sdk/client-api-gateway';
import * as z from 'zod';
import { parse } from '../model/parse.ts';
import { Refusal } from '../refusal.ts';
import type { AwsOptions } from './deployment.ts';
import { type Deployment, STAGE } from './outputs.ts';

export const SDK_TYPES = ['android', 'swift', 'objectivec', 'javascript'] as const;

const javaPackage = z.string().regex(/^[a-z_]\w*(\.[a-z_]\w*)*$/i, 'must be a Java package such as com.example.flags');
const mavenName = z.string().regex(/^\w[\w.-]*$/, 'must be letters, digits, dots and dashes');
const iosParameters = z.strictObject({
  classPrefix: z
    .string()
    .regex(/^[A-Z]\w*$/i, 'must be able to start a class name, such as GDN')
    .default('GDN'),
});

/** What API Gateway requires for each kind of SDK, with our defaults. */
const PARAMETERS = {
  android: z.strictObject({
    groupId: mavenName.default('guidon'),
    artifactId: mavenName.default('guidon-client'),
    artifactVersion: mavenName.default('1.0.0'),
    invokerPackage: javaPackage.default('guidon.client'),
  }),
  swift: iosParameters,
  objectivec: iosParameters,
  javascript: z.strictObject({}),
};

export interface SdkRequest {
  /** One of `SDK_TYPES`. */
  type: string;
  /** Where the archive goes; `guidon-<type>-sdk.zip` by default. */
  out?: string;
  groupId?: string;
  artifactId?: string;
  artifactVersion?: string;
  invokerPackage?: string;
  classPrefix?: string;
}

/** Has API Gateway generate a client of the public API, saves the archive, and gives its path. */
export async function saveSdk(deployment: Deployment, request: SdkRequest, aws: AwsOptions): Promise<string> {
  const { type, out, ...options } = request;
  const sdkType = parse(z.enum(SDK_TYPES), type, 'kind of SDK');
  const given = Object.fromEntries(Object.entries(options).filter(([, value]) => value !== undefined));
  const parameters = parse(PARAMETERS[sdkType], given, `options for the ${sdkType} SDK`);

  const client = new APIGatewayClient(aws);
  const command = new GetSdkCommand({ restApiId: deployment.publicApiId, stageName: STAGE, sdkType, parameters });
  const { body } = await client.send(command).finally(() => client.destroy());
  if (!body?.length) throw new Refusal(503, 'empty_sdk', `API Gateway sent an empty ${sdkType} SDK. Try again.`);

  const path = resolve(out ?? `guidon-${sdkType}-sdk.zip`);
  await mkdir(dirname(path), { recursive: true });
  await writeFile(path, body);
  return path;
}
