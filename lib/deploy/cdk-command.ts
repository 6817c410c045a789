import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtemp, readFile, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import * as z from 'zod';
import { projectPath } from '../build/files.ts';
import type { DeploySteps } from './deploy.ts';

const outputsSchema = z.record(z.string(), z.record(z.string(), z.string()));

/** Deploys with CDK's command at `script`, on this terminal, so that it can ask before it widens a permission. */
export function cdkDeploy(script: string, extraArguments: readonly string[]): DeploySteps['deployStacks'] {
  return async (context, { region, profile }) => {
    const folder = await mkdtemp(join(tmpdir(), 'guidon-deploy-'));
    const outputsFile = join(folder, 'outputs.json');
    const args = [
      ...['deploy', '--all', '--no-notices', '--no-version-reporting', '--outputs-file', outputsFile],
      ...Object.entries(context).flatMap(([key, value]) => ['--context', `${key}=${value}`]),
      ...(profile ? ['--profile', profile] : []),
      ...extraArguments,
    ];
    const env = { ...process.env, AWS_REGION: region, CDK_DISABLE_CLI_TELEMETRY: 'true' };
    try {
      const cdk = spawn(process.execPath, [script, ...args], { cwd: projectPath(), env, stdio: 'inherit' });
      const [code, signal] = await once(cdk, 'exit');
      if (code !== 0) throw new Error(`cdk deploy ended with ${code ?? signal}. Its own message is above.`);
      return outputsSchema.parse(JSON.parse(await readFile(outputsFile, 'utf8')));
    } finally {
      await rm(folder, { recursive: true, force: true });
    }
  };
}
