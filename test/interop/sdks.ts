import { execFile } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { InMemStorageProvider, Unleash } from 'unleash-client';
import { onTestFinished } from 'vitest';
import { ROOT_KEY } from '../support/guidon.ts';
import { scratchFolder } from '../support/scratch.ts';
import { commandFor } from './install.ts';

export const SDKS = ['node', 'python', 'java', 'go'];

/** An SDK fetches a set from `url`, and is asked about each flag for each context. */
export function jobFor(url: string, set: { name: string }, names: string[], contexts: object[]) {
  return { url: `${url}/api`, headers: { Authorization: ROOT_KEY, 'X-Feature-Set': set.name }, names, contexts };
}

/**
 * For each job, `complaints` are what the SDK reported as wrong, and `answers[context][flag]` is
 * `[isEnabled, the variant's featureEnabled, its name, its payload's type, its payload's value]`.
 */
export async function ask(sdk: string, jobs: object[]) {
  if (sdk === 'node') return Promise.all(jobs.map(askNode));
  const folder = scratchFolder();
  const files = [join(folder, 'jobs.json'), join(folder, 'results.json')];
  writeFileSync(files[0], JSON.stringify(jobs));
  const [command, ...args] = commandFor(sdk);
  await promisify(execFile)(command, [...args, ...files], { maxBuffer: 2 ** 28 });
  return JSON.parse(readFileSync(files[1], 'utf8'));
}

async function askNode({ url, headers, names, contexts }) {
  const complaints = [];
  const client = new Unleash({
    url,
    appName: 'interop',
    customHeaders: headers,
    storageProvider: new InMemStorageProvider(),
    disableMetrics: true,
    skipInstanceCountWarning: true,
  });
  client.on('error', (error) => complaints.push(String(error)));
  await once(client, 'synchronized');
  client.destroy();
  const answers = contexts.map((given) => {
    const context = { ...given, currentTime: new Date(given.currentTime) };
    return names.map((flag) => {
      const { feature_enabled, name, payload } = client.getVariant(flag, context);
      return [client.isEnabled(flag, context), feature_enabled, name, payload?.type ?? '', payload?.value ?? ''];
    });
  });
  return { answers, complaints };
}

/** Stands between SDKs and Guidon for one test, and gives its own URL. `answer` makes the body for a set's name. */
export async function serveFeatures(answer: (set: string) => string | Promise<string>) {
  const server = createServer(async (request, response) => {
    const body = request.method === 'GET' ? await answer(request.headers['x-feature-set']) : '{}';
    response.writeHead(200, { 'content-type': 'application/json' }).end(body);
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => void server.close().closeAllConnections());
  return `http://127.0.0.1:${server.address().port}`;
}

/** Today's SDKs all ask for version 2. Through this URL they get what Guidon answers to one that does not. */
export function serveVersion1(guidon) {
  return serveFeatures(async (set) => (await guidon.get('/api/client/features', { set })).text);
}
