import { Argument, type Command } from 'commander';
import type { AwsOptions, DeploymentChoice } from '../deploy/deployment.ts';
import type { Deployment } from '../deploy/outputs.ts';
import type { SDK_TYPES, SdkRequest } from '../deploy/sdk.ts';
import { baseOf } from './api.ts';
import { examples } from './arguments.ts';
import type { Session } from './session.ts';

type Place = DeploymentChoice & Pick<AwsOptions, 'region' | 'profile'>;

/** Listed again, because help must not load the AWS clients. */
const SDKS: typeof SDK_TYPES = ['android', 'swift', 'objectivec', 'javascript'];

export function addDeployment(session: Session): void {
  const { program, terminal } = session;

  async function find({ stack, construct, region, profile }: Place): Promise<Deployment> {
    const { findDeployment } = await import('../deploy/deployment.ts');
    return terminal.during('Finding the deployment', () => findDeployment({ stack, construct }, { region, profile }));
  }

  withPlace(program.command('sdk'))
    .description('have API Gateway generate a client of the deployed public API')
    .addArgument(new Argument('<platform>', 'what the client is for').choices(SDKS))
    .option('-o, --out <file>', 'where the archive goes (default: guidon-PLATFORM-sdk.zip)')
    .option('--group-id <id>', 'android: the Maven group')
    .option('--artifact-id <id>', 'android: the Maven artifact')
    .option('--artifact-version <version>', 'android: its version')
    .option('--invoker-package <package>', 'android: the Java package')
    .option('--class-prefix <prefix>', 'swift and objectivec: how class names start')
    .addHelpText('after', examples('sdk android --invoker-package com.example.flags', 'sdk swift --region eu-west-1'))
    .action(async (type: string, options: Place & Omit<SdkRequest, 'type'>) => {
      const { stack: _stack, construct: _construct, region, profile, ...request } = options;
      const [deployment, { saveSdk }] = await Promise.all([find(options), import('../deploy/sdk.ts')]);
      const path = await terminal.during('Generating', () =>
        saveSdk(deployment, { type, ...request }, { region, profile }),
      );
      session.show({ path, url: deployment.publicUrl }, () => [`Saved ${path}, a client of ${deployment.publicUrl}.`]);
    });

  program
    .command('openapi')
    .description('print the OpenAPI 3 document, for other generators')
    .option('--public', 'only the routes that apps call')
    .addHelpText('after', examples('openapi --public > guidon.json', 'openapi --url https://flags.example.com'))
    .action(async (options: { public?: boolean }) => {
      const [{ allRoutes }, { openApiDocument }] = await Promise.all([
        import('../../lambdas/routes.ts'),
        import('../http/openapi.ts'),
      ]);
      const routes = options.public ? allRoutes.filter(({ sdk }) => sdk) : allRoutes;
      terminal.printJson(openApiDocument(routes, session.url ? baseOf(session.url) : '/'));
    });

  withPlace(program.command('root-key'))
    .description("replace a deployment's lost root key, with your AWS credentials")
    .option('-y, --yes', 'do not ask')
    .addHelpText('after', examples('root-key --profile production'))
    .action(async (options: Place & { yes?: boolean }) => {
      const [deployment, { replaceRootKey }] = await Promise.all([find(options), import('../deploy/root-key.ts')]);
      if (!options.yes) await terminal.confirm(`Replace the root key of ${deployment.url}, and end the present one?`);
      const secret = await replaceRootKey(deployment, { region: options.region, profile: options.profile });
      terminal.remark([`This is the new root key of ${deployment.url}. It is shown only now.`]);
      session.show({ url: deployment.url, secret }, () => [secret]);
    });
}

function withPlace(command: Command): Command {
  return command
    .option('--region <region>', 'the AWS region')
    .option('--profile <profile>', 'the AWS profile')
    .option('--stack <name>', 'the stack, if the region has several deployments')
    .option('--construct <id>', 'the construct, if the stack has several');
}
