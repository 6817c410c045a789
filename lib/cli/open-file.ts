import { readFile } from 'node:fs/promises';
import { buffer } from 'node:stream/consumers';
import { Refusal } from '../refusal.ts';
import { type FlagFile, readFlagFile } from '../transfer/files/file.ts';
import { lineFinder } from '../transfer/files/line-numbers.ts';
import type { Tree } from '../transfer/files/tree.ts';
import { Failure } from './failure.ts';
import type { Session } from './session.ts';

/** Reading a larger file takes long enough to say so. */
const LARGE_BYTES = 256 * 1024;

const FAULTS: Readonly<Record<string, string>> = {
  ENOENT: 'there is no such file',
  EISDIR: 'it is a folder',
  EACCES: 'permission is denied',
};

/** Runs `work` on a file. A message about one of its lines gains the file's name. */
export async function withFile(
  { terminal }: Session,
  path: string,
  encoding: string | undefined,
  work: (file: FlagFile) => Promise<void>,
): Promise<void> {
  const name = path === '-' ? 'Standard input' : path;
  const bytes = await (path === '-' ? buffer(terminal.streams.stdin) : readFile(path)).catch((error) => {
    throw new Failure(`Cannot read ${name}: ${FAULTS[error.code] ?? error.message}.`);
  });
  try {
    await work(await terminal.during('Reading', () => readFlagFile(bytes, encoding), bytes.length > LARGE_BYTES));
  } catch (error) {
    if (error instanceof Refusal || error instanceof Failure) {
      error.message = error.message.replace(/^Line(?= \d)/, () => `${name}, line`);
    }
    throw error;
  }
}

/** Awaits the server's answer to a file that was sent in another form, whose lines are not those of `tree`. */
export async function withOwnLines<T extends { warnings: string[] }>(
  tree: Tree,
  { warnings }: FlagFile,
  answer: Promise<T>,
): Promise<T> {
  const withLine = lineFinder(tree);
  const moved = (message: string): string => withLine(message.replace(/^Line \d+: /, ''));
  try {
    const result = await answer;
    return { ...result, warnings: [...warnings, ...result.warnings.map(moved)] };
  } catch (error) {
    if (error instanceof Failure) error.message = moved(error.message);
    throw error;
  }
}
