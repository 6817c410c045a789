import { execFile } from 'node:child_process';
import { cp, mkdir, mkdtemp, rm, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { promisify } from 'node:util';
import { scanItems } from './items.ts';
import { answerOf, askVerdicts, FILED_SETS, JUDGED, QUESTIONS, steerRamps, titleOf } from './questions.ts';
import { END, playScenario, SECRETS, START } from './scenario.ts';

// Writes test/upgrade/fixtures with the release's own server and command:
//
//   git worktree add ../release 0487377 && (cd ../release && npm ci && npm run build)
//   npx tsx test/upgrade/make-fixtures.ts ../release

const FIXTURES = 'test/upgrade/fixtures';
const [checkout] = process.argv.slice(2);
if (!checkout) throw new Error('Name a built checkout of the release.');
process.env.POWERTOOLS_LOG_LEVEL = 'SILENT';
const { startServer } = await import(pathToFileURL(resolve(checkout, 'lib/local/server.ts')).href);

const scratch = await mkdtemp(join(tmpdir(), 'guidon-release-'));
const data = join(scratch, 'data');
const time = { now: START };
const env = { GUIDON_ADMIN_KEY: SECRETS.root };
const start = () => startServer({ port: 0, host: '127.0.0.1', data, demo: true, env, clock: () => time.now });
let server = await start();

async function send(method: string, path: string, body?: object, set = '') {
  const headers = { authorization: SECRETS.root, 'x-feature-set': set, 'if-match': '*' };
  const response = await fetch(server.url + path, { method, headers, body: JSON.stringify(body) });
  const text = await response.text();
  if (!response.ok) throw new Error(`${method} ${path}: ${text}`);
  return text && JSON.parse(text);
}

async function restart(meanwhile?: () => Promise<void>) {
  await server.close();
  await meanwhile?.();
  server = await start();
}

const save = (name: string, text: string) => writeFile(join(FIXTURES, name), text);
const saveLines = (name: string, values: unknown[]) =>
  save(name, values.map((value) => `${JSON.stringify(value)}\n`).join(''));
const saveJson = (name: string, value: unknown) => save(name, `${JSON.stringify(value, null, 1)}\n`);

await playScenario({ send, time, restart });
await rm(FIXTURES, { recursive: true, force: true });
await mkdir(FIXTURES);
await save('.gitattributes', '* -text\n');
await restart(() => cp(data, join(FIXTURES, 'data'), { recursive: true }));
await saveLines('items.ndjson', await scanItems(server.endpoint));

time.now = END;
const answers = [];
for (const question of QUESTIONS) answers.push([titleOf(question), await answerOf(server.url, question)]);
await saveLines('answers.ndjson', answers);
const verdicts = {};
for (const set of JUDGED) verdicts[set] = await askVerdicts(server.url, set);
await saveJson('verdicts.json', verdicts);

for (const set of FILED_SETS) {
  for (const [extension, options] of Object.entries({ yaml: [], json: ['--json'] })) {
    const args = [resolve(checkout, 'dist/guidon.mjs'), 'export', '--set', set, '--url', server.url, ...options];
    const { stdout } = await promisify(execFile)(process.execPath, args, { env: { GUIDON_KEY: SECRETS.root } });
    await save(`${set}.${extension}`, stdout);
  }
}

await saveJson('steered-ramps.json', await steerRamps(server.url, time));
await server.close();
await rm(scratch, { recursive: true });
