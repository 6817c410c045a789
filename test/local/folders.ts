import { cpSync, readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { onTestFinished } from 'vitest';
import { openDataFolder } from '../../lib/local/data/folder.ts';
import { startServer } from '../../lib/local/server.ts';
import { clientFor, ROOT_KEY } from '../support/guidon.ts';
import { scratchFolder } from '../support/scratch.ts';

/** Every file's content and time of change, by name. */
export function snapshot(folder: string) {
  const describe = (path) => `${statSync(path).mtimeMs} ${readFileSync(path, 'base64')}`;
  return Object.fromEntries(readdirSync(folder).map((name) => [name, describe(join(folder, name))]));
}

export function copyOf(folder: string) {
  const copy = scratchFolder();
  cpSync(folder, copy, { recursive: true });
  return copy;
}

export function flipBit(path: string, bit: number) {
  const bytes = readFileSync(path);
  bytes[bit >> 3] ^= 1 << (bit & 7);
  writeFileSync(path, bytes);
}

/** Opens a folder as a start does, and gives all its items. */
export async function itemsIn(folder: string) {
  const { items, close } = await openDataFolder(folder);
  const values = [...items.values({})];
  await close();
  return values;
}

/** A server in this process, on a data folder. It ends with the test at the latest. */
export async function serveFolder(data: string, env = {}) {
  const options = { port: 0, host: '127.0.0.1', data, demo: true, env: { GUIDON_ADMIN_KEY: ROOT_KEY, ...env } };
  const server = await startServer(options);
  let closing: Promise<void> | undefined;
  const close = () => {
    closing ??= server.close();
    return closing;
  };
  onTestFinished(close);
  return { ...server, ...clientFor(server.url), close };
}
