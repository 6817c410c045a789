import { Command } from 'commander';
import { cdkDeploy } from './cdk-command.ts';
import { SETTINGS } from './context.ts';
import { type DeploySteps, deploy } from './deploy.ts';
import type { AwsOptions } from './deployment.ts';

interface Surroundings extends Omit<DeploySteps, 'deployStacks'> {
  /** The path of CDK's command. */
  cdk: string;
  aws?: AwsOptions;
}

/** The command line of `npm run deploy`. */
export function deployCommand({ cdk, aws, ...steps }: Surroundings): Command {
  const command = new Command('npm run deploy --')
    .description('Deploy Guidon to your AWS account. Settings that should last belong in cdk.json.')
    .option('--region <region>', 'the AWS region')
    .option('--profile <profile>', 'the AWS profile')
    .option('--yes', 'do not ask before permissions change');
  for (const [name, { description }] of Object.entries(SETTINGS)) {
    command.option(`--${name.replace(/[A-Z]/g, (capital) => `-${capital.toLowerCase()}`)} <value>`, description);
  }
  return command.action(({ region, profile, yes, ...settings }) => {
    const deployStacks = cdkDeploy(cdk, yes ? ['--require-approval', 'never'] : []);
    return deploy(settings, { ...aws, region, profile }, { ...steps, deployStacks });
  });
}
