import { resolve } from 'node:path';
import { Command, InvalidArgumentError } from 'commander';
import { Damage, hasCode, InUse } from '../local/data/failures.ts';
import type { LocalServer } from '../local/server.ts';
import { examples } from './arguments.ts';

interface ServeOptions {
  port: number;
  host: string;
  data: string;
  demo: boolean;
}

export function serveCommand(): Command {
  return new Command('serve')
    .description('run Guidon on this machine, with no AWS account')
    .option('--port <number>', 'the port to listen on; 0 takes any free one', parsePort, 8080)
    .option('--host <address>', 'the address to listen on', '127.0.0.1')
    .option('--data <folder>', 'where the data is kept', '.guidon')
    .option('--no-demo', 'leave a new data folder empty')
    .addHelpText('after', examples('serve', 'serve --port 9000 --data ./flags --no-demo'))
    .action(serve);
}

async function serve(options: ServeOptions, command: Command): Promise<void> {
  const { startServer } = await import('../local/server.ts');
  const data = resolve(options.data);
  const server = await startServer({ ...options, data, env: process.env }).catch((error: unknown) =>
    command.error(`Guidon cannot start: ${reasonOf(error, options)}`),
  );
  const stopped = new Promise((stop) => process.on('SIGINT', stop).on('SIGTERM', stop));
  for (const warning of server.warnings) console.error(`warning: ${warning}`);
  console.log(await greeting(server, process.env.GUIDON_DYNAMODB_ENDPOINT || data));
  await stopped;
  await server.close();
  console.log('Stopped.');
}

function parsePort(text: string): number {
  if (!/^\d+$/.test(text) || Number(text) > 65535) throw new InvalidArgumentError('Give a number from 0 to 65535.');
  return Number(text);
}

function reasonOf(error: unknown, { port, data }: ServeOptions): string {
  if (!(error instanceof Error)) return String(error);
  if (hasCode(error, 'EADDRINUSE')) return `port ${port} is in use. Choose another with --port.`;
  if (error instanceof InUse) return `another server is using ${data}. Choose another folder with --data.`;
  if (error instanceof Damage) {
    const advice = 'Nothing was changed. Restore the folder from a backup, or choose another with --data.';
    return `the data folder ${data} is damaged: ${error.message}.\n${advice}`;
  }
  return error.cause instanceof Error ? `${error.message}: ${error.cause.message}` : error.message;
}

async function greeting({ url, generatedKey, hasDemo }: LocalServer, storage: string): Promise<string> {
  const { DEMO_ALIAS, DEMO_SET } = await import('../local/demo.ts');
  const key = process.env.GUIDON_ADMIN_KEY
    ? 'the one in GUIDON_ADMIN_KEY'
    : (generatedKey ?? 'the one printed at the first start (set GUIDON_ADMIN_KEY to replace it)');
  const toTry = hasDemo
    ? [
        `curl ${url}/sets`,
        `curl '${url}/set/${DEMO_SET}/features?user_id=me'`,
        `curl '${url}/set/${DEMO_ALIAS}/features?user_id=me2'`,
      ]
    : [`curl ${url}/health`];
  return [
    `Guidon is listening on ${url}`,
    '',
    `  Console    ${url}/console`,
    `  Admin key  ${key}${generatedKey ? '   (shown only this once)' : ''}`,
    `  Data       ${storage}`,
    '',
    'Try:',
    ...toTry.map((line) => `  ${line}`),
    '',
    'Ctrl-C stops it.',
  ].join('\n');
}
