import { execFile } from 'node:child_process';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { bundle } from '../../lib/build/bundle.ts';
import { type Figure, inTurns, shown } from './figures.ts';
import { ROOT_KEY, recordedFlags, scratch, startSharedGuidon } from './servers.ts';

const CHECK = 'dist/lambdas/check/index.mjs';
const SETS = 60;
const SMALL_HEAP = ['--max-old-space-size=72', '--max-semi-space-size=4'];

export async function* bundleFigures(): AsyncGenerator<Figure> {
  const guidon = await startSharedGuidon();
  const env = {
    ...process.env,
    GUIDON_TABLE: 'guidon',
    GUIDON_DYNAMODB_ENDPOINT: guidon.endpoint,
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
  const peakOf = async (...args) => (await run(CHECK, ...args)).peakMb;
  const peak = (measure, detail, value, atMost?): Figure => ({ measure, detail, value, unit: ' MB', atMost });
  const one = sets.slice(0, 1);
  yield peak("the check bundle's memory, 5,000 flags", 'peak RSS over 3,000 lookups', await peakOf(3000, one), 150);

  // These leave garbage, which V8 is slow to collect while it believes that it has memory to spare.
  env.SERIALIZE_RESULTS = 'true';
  const withSmallHeap = async (...args) => `${shown(await peakOf(...args, SMALL_HEAP))} MB with the heap capped`;
  yield peak(
    'the same, with each result serialized',
    `peak RSS; ${await withSmallHeap(3000, one)}`,
    await peakOf(3000, one),
  );

  const { liveMb } = await run(CHECK, 5, sets, ['--expose-gc']);
  const heaps = `live heap ${[0, 9, SETS - 1].map((index) => shown(liveMb[index])).join(', ')} MB after 1, 10 and ${SETS}`;
  yield peak(
    `the same, over ${SETS} such sets`,
    `peak RSS; ${await withSmallHeap(5, sets)}; ${heaps}`,
    await peakOf(5, sets),
  );
}
