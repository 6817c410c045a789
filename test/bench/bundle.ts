import { execFile } from 'node:child_process';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { bundle } from '../../lib/build/bundle.ts';
import { type Figure, inTurns, shown } from './figures.ts';
import { ROOT_KEY, recordedFlags, scratch, startSharedGuidon } from './servers.ts';

const CHECK = 'dist/lambdas/check/index.mjs';
const SETS = 60;

export async function* bundleFigures(): AsyncGenerator<Figure> {
  const guidon = await startSharedGuidon();
  const env = {
    ...process.env,
    GUIDON_TABLE: 'guidon',
    GUIDON_DYNAMODB_ENDPOINT: guidon.endpoint,
    POWERTOOLS_LOG_LEVEL: 'SILENT',
  };
  async function run(file: string, lookups = 0, sets: string[] = [], flags: string[] = []) {
    const args = [...flags, 'test/bench/bundle-process.mjs', file, ROOT_KEY, `${lookups}`, ...sets];
    // Through a shell that forks: on Linux a child's peak memory otherwise starts at its parent's.
    const { stdout } = await promisify(execFile)('sh', ['-c', '"$@"; exit $?', 'sh', process.execPath, ...args], {
      env,
    });
    return JSON.parse(stdout);
  }

  const yardstick = join(scratch, 'dynamodb-only.mjs');
  await bundle('test/bench/dynamodb-only.ts', yardstick);
  const [own, other] = await inTurns(31, ...[CHECK, yardstick].map((file) => async () => (await run(file)).loadMs));
  const detail = `${shown(own)} ms; the DynamoDB clients alone ${shown(other)} ms`;
  yield { measure: 'loading the check bundle', detail, value: own / other, unit: '×', atMost: 1.5 };

  const sets = Array.from({ length: SETS }, (_, index) => `large-${index}`);
  for (const set of sets) await guidon.addSet(set, recordedFlags(5000));
  const one = await run(CHECK, 3000, sets.slice(0, 1));
  yield {
    measure: "the check bundle's memory, 5,000 flags",
    detail: 'peak RSS over 3,000 lookups',
    value: one.peakMb,
    unit: ' MB',
    atMost: 150,
  };

  const { liveMb } = await run(CHECK, 5, sets, ['--expose-gc']);
  const { peakMb } = await run(CHECK, 5, sets);
  const heaps = `live heap ${[0, 9, SETS - 1].map((index) => shown(liveMb[index])).join(', ')} MB after 1, 10 and ${SETS}`;
  yield { measure: `the same after ${SETS} such sets`, detail: `peak RSS; ${heaps}`, value: peakMb, unit: ' MB' };
}
