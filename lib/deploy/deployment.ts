import { CloudFormationClient, paginateDescribeStacks } from '@aws-sdk/client-cloudformation';
import { quote, Refusal } from '../refusal.ts';
import { type Deployment, deploymentsIn } from './outputs.ts';

/** What is left out comes from the environment and ~/.aws, as for any AWS tool. */
export interface AwsOptions {
  region?: string;
  profile?: string;
  endpoint?: string;
  credentials?: { accessKeyId: string; secretAccessKey: string };
}

export interface DeploymentChoice {
  /** `<name>-api` after `npm run deploy`, or the stack that holds the construct. Needless if the region has one only. */
  stack?: string;
  /** The construct's id. Needless unless the stack has several. */
  construct?: string;
}

/** Finds a deployment by its outputs in CloudFormation. It never guesses between several. */
export async function findDeployment({ stack, construct }: DeploymentChoice, aws: AwsOptions): Promise<Deployment> {
  const client = new CloudFormationClient(aws);
  try {
    const region = await client.config.region();
    const all = await listDeployments(client, stack);
    // An output's key has letters and digits only.
    const wanted = construct?.replace(/[^A-Za-z0-9]/g, '');
    const [only, ...others] = all.filter((found) => wanted === undefined || found.construct === wanted);
    if (only && others.length === 0) return only;

    const place = stack === undefined ? region : `the stack ${quote(stack)} in ${region}`;
    const choices = all.map((found) => `--stack ${found.stack} --construct ${found.construct}`).join('; ');
    if (only) throw new Refusal(409, 'several_deployments', `Guidon is in ${place} more than once. Choose: ${choices}`);
    const mend = choices ? `with that construct. Choose: ${choices}` : 'that these credentials can see.';
    throw new Refusal(404, 'deployment_not_found', `There is no deployment of Guidon in ${place} ${mend}`);
  } finally {
    client.destroy();
  }
}

async function listDeployments(client: CloudFormationClient, StackName: string | undefined): Promise<Deployment[]> {
  const found: Deployment[] = [];
  try {
    for await (const { Stacks = [] } of paginateDescribeStacks({ client }, { StackName })) {
      for (const { StackName: stack = '', Outputs = [] } of Stacks) {
        found.push(...deploymentsIn(stack, Object.fromEntries(Outputs.map((o) => [o.OutputKey, o.OutputValue]))));
      }
    }
  } catch (error) {
    // CloudFormation has no error code of its own for a missing stack.
    if (!(error instanceof Error && error.name === 'ValidationError' && /does not exist/.test(error.message)))
      throw error;
  }
  return found;
}
