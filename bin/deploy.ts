import { projectPath } from '../lib/build/files.ts';
import { buildLambdas } from '../lib/build/lambdas.ts';
import { deployCommand } from '../lib/deploy/command.ts';
import { messageOf } from '../lib/refusal.ts';

const cdk = projectPath('node_modules/aws-cdk/bin/cdk');

try {
  await deployCommand({ cdk, build: buildLambdas, print: console.log }).parseAsync();
} catch (error) {
  console.error(messageOf(error));
  process.exitCode = 1;
}
