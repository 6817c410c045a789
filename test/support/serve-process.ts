import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { onTestFinished } from 'vitest';

/** Runs `guidon serve` in a process of its own until it listens or ends. It is ended with the test. */
export async function serveProcess(args: string[], env: Record<string, string> = {}) {
  const child = spawn(process.execPath, ['dist/guidon.mjs', 'serve', '--port', '0', ...args], {
    env: { ...process.env, GUIDON_ADMIN_KEY: '', GUIDON_DYNAMODB_ENDPOINT: '', ...env },
  });
  onTestFinished(() => void child.kill('SIGKILL'));
  const ended = once(child, 'close');
  let output = '';
  await new Promise((resolve) => {
    for (const stream of [child.stdout, child.stderr]) {
      stream.on('data', (chunk) => {
        output += chunk;
        if (output.includes('Ctrl-C')) resolve();
      });
    }
    ended.then(resolve);
  });
  return {
    url: /listening on (\S+)/.exec(output)?.[1],
    pid: child.pid,
    output: () => output,
    /** Gives the exit code. */
    async stop(signal?: NodeJS.Signals) {
      if (signal) child.kill(signal);
      return (await ended)[0];
    },
  };
}
