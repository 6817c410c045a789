import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import recorded from '../fixtures/unleash-client-features-500.json' with { type: 'json' };
import { startDatabase } from '../support/table-server.ts';

export const ROOT_KEY = 'root-secret-for-benchmarks';

export const children = [];
export const scratch = mkdtempSync(join(tmpdir(), 'guidon-bench-'));
process.on('exit', () => {
  for (const child of children) child.kill('SIGKILL');
  rmSync(scratch, { recursive: true, force: true });
});

/** Starts a Node process that prints the URL on which it listens. */
export async function startProcess(args: string[], env = {}) {
  const child = spawn(process.execPath, args, {
    env: { ...process.env, ...env },
    stdio: ['ignore', 'pipe', 'inherit'],
  });
  children.push(child);
  const lines = createInterface(child.stdout);
  const [line] = await Promise.race([once(lines, 'line'), once(child, 'exit')]);
  const url = /listening on (\S+)/.exec(line)?.[1];
  if (!url) throw new Error(`${args.join(' ')} did not start: ${line}`);
  return url;
}

export async function request(url: string, { method = 'GET', body, headers = {} } = {}) {
  const response = await fetch(url, {
    method: body ? 'POST' : method,
    headers: { authorization: ROOT_KEY, ...headers },
    body: body && JSON.stringify(body),
  });
  const text = await response.text();
  if (!response.ok) throw new Error(`${url}: ${response.status} ${text}`);
  return { headers: response.headers, text, json: () => JSON.parse(text) };
}

/** The built `guidon serve`, as users run it: with its data on disk, or on the given DynamoDB endpoint. */
export async function startGuidon(endpoint = '', env = {}) {
  const args = ['dist/guidon.mjs', 'serve', '--port', '0', '--no-demo', '--data', mkdtempSync(join(scratch, 'data-'))];
  const url = await startProcess(args, { GUIDON_ADMIN_KEY: ROOT_KEY, GUIDON_DYNAMODB_ENDPOINT: endpoint, ...env });
  return {
    url,
    async addSet(name: string, features: object[]) {
      await request(`${url}/set`, { body: { channelSet: name } });
      await request(`${url}/api/admin/state/import`, {
        body: { version: 2, features },
        headers: { 'x-feature-set': name },
      });
    },
    async addKey(role: string, set: string) {
      return (await request(`${url}/api/admin/keys`, { body: { name: `${role}-${set}`, role, sets: [set] } })).json()
        .secret;
    },
  };
}

/** An instance whose table other instances, and this process, can reach too. */
export async function startSharedGuidon() {
  const database = await startDatabase(mkdtempSync(join(scratch, 'table-')));
  return { endpoint: database.url, ...(await startGuidon(database.url)) };
}

/** The 500 flags recorded from Unleash, repeated under new names and groups for a larger count. */
export function recordedFlags(count = 500) {
  const text = JSON.stringify(recorded.features);
  const copy = (index: number) => JSON.parse(index === 0 ? text : text.replaceAll('"flag-', `"flag${index}-`));
  return Array.from({ length: count / 500 }, (_, index) => copy(index)).flat();
}

/** 50 canary flags, at 2%, 4% and so on up to 100%. */
export const canaryFlags = Array.from({ length: 50 }, (_, index) => ({
  name: `feature-${String(index).padStart(2, '0')}`,
  enabled: true,
  strategies: [{ name: 'canary', parameters: { percentage: (index + 1) * 2 } }],
}));
