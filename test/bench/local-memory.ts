import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, readdirSync, rmSync, statSync } from 'node:fs';
import { Agent, get } from 'node:http';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

// Sends 100,000 reads to `guidon serve`, and prints its memory after garbage collection, and its folder's size.
const [command = 'dist/guidon.mjs'] = process.argv.slice(2);
const [ROUNDS, REQUESTS_A_ROUND, CONNECTIONS] = [5, 20_000, 8];
const KEY = 'a-key-for-measuring-memory';
const REPORT = "process.on('message', () => { gc(); process.send(process.memoryUsage()) })";
const PATHS = ['/set/PROD-BlogService-default/features?user_id=', '/api/admin/features?n=', '/api/client/features?n='];

const data = mkdtempSync(join(tmpdir(), 'guidon-memory-'));
const nodeOptions = ['--expose-gc', '--import', `data:text/javascript,${REPORT}`];
const server = spawn(process.execPath, [...nodeOptions, command, 'serve', '--port', '0', '--data', data], {
  env: { GUIDON_ADMIN_KEY: KEY, POWERTOOLS_LOG_LEVEL: 'ERROR', AWS_EC2_METADATA_DISABLED: 'true' },
  stdio: ['ignore', 'pipe', 'ignore', 'ipc'],
});
process.on('exit', () => {
  server.kill('SIGKILL');
  rmSync(data, { recursive: true, force: true });
});
const url = /http:\S+/.exec((await once(server.stdout, 'data'))[0])[0];
const options = { agent: new Agent({ keepAlive: true }), headers: { authorization: KEY } };
const megabytes = (bytes: number) => `${(bytes / 2 ** 20).toFixed(1)} MB`;

let sent = 0;
async function sendUpTo(count: number) {
  while (sent < count) {
    const [response] = await once(get(url + PATHS[sent % PATHS.length] + sent++, options), 'response');
    if (response.statusCode !== 200) throw new Error(`${response.req.path} answered ${response.statusCode}`);
    await once(response.resume(), 'end');
  }
}

console.log('| requests | heap | resident | folder |\n|---|---|---|---|');
for (let round = 1; round <= ROUNDS; round++) {
  await Promise.all(Array.from({ length: CONNECTIONS }, () => sendUpTo(round * REQUESTS_A_ROUND)));
  server.send('report');
  const [{ heapUsed, rss }] = await once(server, 'message');
  const folderBytes = readdirSync(data).reduce((sum, name) => sum + statSync(join(data, name)).size, 0);
  console.log(`| ${sent} | ${megabytes(heapUsed)} | ${megabytes(rss)} | ${folderBytes} bytes |`);
}
process.exit();
