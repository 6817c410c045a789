import { existsSync } from 'node:fs';
import { mkdir, readFile, realpath, rm } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { InUse } from './failures.ts';
import { Items, toRecord } from './items.ts';
import { type Seed, syncFolder } from './journal.ts';
import { readLevelDb } from './leveldb/database.ts';
import { type Lock, lockFile } from './lock.ts';

const LOCK_FILE = 'guidon.lock';

export interface DataFolder {
  items: Items;
  /** What whoever starts the server should know. */
  warnings: string[];
  close(): Promise<void>;
}

/**
 * Locks a data folder and checks all of it. Rejects with `InUse` or `Damage`, and has then changed nothing.
 * A folder of Guidon 0.1.0 holds a LevelDB, which is copied the first time and stays as it is.
 */
export async function openDataFolder(path: string): Promise<DataFolder> {
  const created = await mkdir(path, { recursive: true });
  if (created) await syncFolder(dirname(created));
  const folder = await realpath(path);
  const lockPath = join(folder, LOCK_FILE);
  const hadLockFile = existsSync(lockPath);
  const locks: Lock[] = [];
  const unlock = (): Promise<unknown> => Promise.all(locks.map((lock) => lock.close()));
  try {
    const manifest = await currentManifest(folder);
    if (manifest && existsSync(join(folder, 'LOCK'))) locks.push(await lockFile(join(folder, 'LOCK')));
    locks.push(await lockFile(lockPath));

    const warnings: string[] = [];
    const items = await Items.inFolder(folder, async () => ({
      texts: await readOldItems(folder, warnings),
      origin: manifest,
    }));
    if (manifest && manifest !== items.origin) {
      warnings.push('Guidon 0.1.0 has run on this folder since it was upgraded. What it wrote then is not used.');
    }
    return { items, warnings, close: () => items.close().finally(unlock) };
  } catch (error) {
    if (!hadLockFile && !(error instanceof InUse)) await rm(lockPath, { force: true }).catch(() => {});
    await unlock();
    throw error;
  }
}

/** LevelDB starts a new manifest each time that it opens a folder. */
async function currentManifest(folder: string): Promise<string | undefined> {
  const text = await readFile(join(folder, 'CURRENT'), 'latin1').catch(() => '');
  return /^MANIFEST-\d{6,20}(?=\n$)/.exec(text)?.[0];
}

async function readOldItems(folder: string, warnings: string[]): Promise<Seed['texts']> {
  const old = await readLevelDb(folder);
  if (!old) return [];
  if (old.values.size > 0 && ![...old.values.keys()].some((key) => key.startsWith('table~'))) {
    throw new Error(`${folder} holds another program's database. Choose another folder with --data.`);
  }
  if (old.tornLog) {
    warnings.push(`${old.tornLog} ends in half a write, as after a crash. It is left out: check your latest changes.`);
  }
  return toRecords(old.values);
}

function* toRecords(values: ReadonlyMap<string, Buffer>): Generator<string> {
  for (const [key, value] of values) if (key.startsWith('item-')) yield toRecord(key, JSON.parse(value.toString()));
}
