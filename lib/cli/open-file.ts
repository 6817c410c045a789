import { readFile } from 'node:fs/promises';
import { buffer } from 'node:stream/consumers';
import { isNote } from '../codes/transfer.ts';
import type { ShownImpact } from '../editing/plan-schema.ts';
import { type FlagFile, readFlagFile } from '../transfer/files/file.ts';
import { withLineNumbers } from '../transfer/files/line-numbers.ts';
import { withoutRepeats } from '../transfer/files/lint.ts';
import { FileFault } from '../transfer/files/tree.ts';
import { EXIT, Failure } from './failure.ts';
import { showWarnings } from './plans.ts';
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
  let file: FlagFile | undefined;
  try {
    file = await terminal.during('Reading', () => readFlagFile(bytes, encoding), bytes.length > LARGE_BYTES);
    await work(file);
  } catch (error) {
    const place = error instanceof Failure ? file?.places.lineOf(error) : undefined;
    if (error instanceof FileFault)
      throw new Failure(`${name}, line ${error.line}: ${error.refusal.message}`, EXIT.refused, error);
    if (error instanceof Failure && place)
      throw new Failure(`${name}, line ${place}: ${error.message}`, error.exitCode, error);
    throw error;
  }
}

/** The server is sent a file's content on one line. This adds what only the file's own text shows, and its lines. */
export function withOwnFindings<T extends ShownImpact>(answer: T, file: FlagFile): T {
  // A server that is one release behind has no `findings`.
  const { warnings, findings = [] } = answer;
  const own = withoutRepeats(file.findings, findings);
  const all = { warnings: [...own.map(({ message }) => message), ...warnings], findings: [...own, ...findings] };
  return withLineNumbers({ ...answer, ...all }, file.places);
}

/** For `--strict`. It shows every warning, where the server's refusal would name only the first. */
export function failOnWarnings(session: Session, impact: ShownImpact): void {
  if (impact.findings.every(isNote)) return;
  showWarnings(session, impact);
  throw new Failure('Nothing was committed, because --strict allows no warning.', EXIT.refused, {
    code: 'strict_warnings',
  });
}
