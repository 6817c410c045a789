import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Readable, Writable } from 'node:stream';
import { run } from '../../lib/cli/program.ts';
import { ROOT_KEY } from '../support/guidon.ts';
import { scratchFolder } from '../support/scratch.ts';

interface Surroundings {
  env?: Record<string, string | undefined>;
  /** Standard input, or a function that gives it once the command waits for it. */
  input?: string | Buffer | (() => Promise<string>);
  isTTY?: boolean;
}

/** Runs the real program in this process. A string of arguments is split at its spaces. */
export async function runCommand(args: string | string[], { env = {}, input = '', isTTY = false }: Surroundings = {}) {
  const output = { stdout: '', stderr: '' };
  const sink = (name: keyof typeof output) =>
    new Writable({
      write(chunk, _encoding, done) {
        output[name] += chunk;
        done();
      },
    });
  async function* typed() {
    yield Buffer.from(typeof input === 'function' ? await input() : input);
  }
  const code = await run(typeof args === 'string' ? args.split(' ') : args, env, {
    stdin: Object.assign(Readable.from(typed()), { isTTY }),
    stdout: sink('stdout'),
    stderr: Object.assign(sink('stderr'), { isTTY }),
  });
  const json = /^[[{]/.test(output.stdout) ? JSON.parse(output.stdout) : undefined;
  return { code, ...output, json };
}

/** A new set on the server, with `cli` to run the command on it as root. */
export async function setWithCommand(guidon, options = {}) {
  const set = await guidon.newSet(options);
  const cli = (args: string | string[], more: Surroundings = {}) =>
    runCommand(args, {
      ...more,
      env: { GUIDON_URL: guidon.url, GUIDON_KEY: ROOT_KEY, GUIDON_SET: set.name, ...more.env },
    });
  const flag = async (name: string) => (await set.stored()).content.flags.get(name);
  const revision = async () => (await set.stored()).revision;
  return { ...set, cli, flag, revision };
}

/** A path in a folder that goes with the test. */
export function scratchFile(name: string, content?: string | Buffer) {
  const folder = scratchFolder();
  if (content !== undefined) writeFileSync(join(folder, name), content);
  return join(folder, name);
}
