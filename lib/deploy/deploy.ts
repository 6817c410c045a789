import { APIGatewayClient, GetAccountCommand } from '@aws-sdk/client-api-gateway';
import { messageOf } from '../refusal.ts';
import { CONTEXT_PREFIX } from './context.ts';
import type { AwsOptions } from './deployment.ts';
import { type Deployment, deploymentsIn } from './outputs.ts';
import { createRootKey } from './root-key.ts';

/** By stack, then by key. */
export type StackOutputs = Record<string, Record<string, string>>;

export interface DeploySteps {
  build(): Promise<void>;
  /** Deploys every stack of the app with this CDK context. */
  deployStacks(context: Record<string, string>, aws: AwsOptions): Promise<StackOutputs>;
  print(line: string): void;
}

/** Builds, deploys, prints the URLs and creates `root` once. `settings` take precedence over those in cdk.json. */
export async function deploy(settings: Record<string, string>, options: AwsOptions, steps: DeploySteps): Promise<void> {
  const { region, hasLoggingRole } = await readAccount(options);
  // CDK and the SDK fall back on different regions, and the key must go where the table went.
  const aws = { ...options, region };
  const chosen = Object.entries({ ...(hasLoggingRole && { setLoggingRole: 'false' }), ...settings });
  const context = Object.fromEntries(chosen.map(([name, value]) => [CONTEXT_PREFIX + name, value]));

  await steps.build();
  const stacks = Object.entries(await steps.deployStacks(context, aws));
  const [deployment] = stacks.flatMap(([stack, outputs]) => deploymentsIn(stack, outputs));
  if (!deployment) throw new Error('CDK finished, but no stack has the outputs of a deployment.');

  for (const line of addressesOf(deployment)) steps.print(line);
  const secret = await createRootKey(deployment, aws).catch((cause: unknown) => {
    const mend = `These credentials need dynamodb:Query and dynamodb:PutItem on ${deployment.table}. Then deploy again.`;
    throw new Error(`The stacks are deployed, but the root key is not: ${messageOf(cause)}\n${mend}`, { cause });
  });
  steps.print(
    secret
      ? `Root key    ${secret}\nKeep it now: only its hash is stored, and it is not shown again.`
      : 'The keys are unchanged. `guidon root-key` replaces a lost root key.',
  );
}

async function readAccount(aws: AwsOptions): Promise<{ region: string; hasLoggingRole: boolean }> {
  const client = new APIGatewayClient(aws);
  try {
    const region = await client.config.region();
    const { cloudwatchRoleArn } = await client.send(new GetAccountCommand({}));
    return { region, hasLoggingRole: Boolean(cloudwatchRoleArn) };
  } finally {
    client.destroy();
  }
}

function addressesOf({ url, publicUrl, domainTarget }: Deployment): string[] {
  return [
    `API         ${url}`,
    `Console     ${url}/console`,
    `Public API  ${publicUrl}`,
    ...(domainTarget ? [`DNS         point ${new URL(url).host} to ${domainTarget}`] : []),
  ];
}
