import { constants } from 'node:fs';
import { mkdtemp, open, rm, symlink } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { Level } from 'level';
import { hasCode, InUse } from './failures.ts';

export interface Lock {
  close(): Promise<void>;
}

/** libuv's flag for opening a file on Windows without sharing it. */
const UNSHARED = 0x10000000;

/** The system's locks belong to a process, so they do not tell two servers in one process apart. */
const held = new Set<string>();

/** Locks a file, which is made if need be and never changed. The lock ends with the process, however that ends. */
export async function lockFile(realPath: string): Promise<Lock> {
  if (held.has(realPath)) throw new InUse();
  held.add(realPath);
  try {
    const lock = await (process.platform === 'win32'
      ? open(realPath, constants.O_RDWR | constants.O_CREAT | UNSHARED)
      : lockWithLevel(realPath));
    return { close: () => lock.close().finally(() => held.delete(realPath)) };
  } catch (error) {
    held.delete(realPath);
    throw hasCode(error, 'LEVEL_LOCKED') || hasCode(error, 'EBUSY') ? new InUse() : error;
  }
}

/** Node cannot lock a file, but LevelDB locks its `LOCK`. So an empty database is opened whose `LOCK` links to ours. */
async function lockWithLevel(path: string): Promise<Lock> {
  // LevelDB reports any failure to open the file as "locked". This gives the real cause.
  await (await open(path, 'a')).close();
  const scratchIn = (parent: string): Promise<string> => mkdtemp(join(parent, 'guidon-lock-'));
  const scratch = await scratchIn(tmpdir()).catch(() => scratchIn(dirname(path)));
  try {
    await symlink(path, join(scratch, 'LOCK'));
    const database = new Level(scratch);
    await database.open();
    return database;
  } finally {
    await rm(scratch, { recursive: true, force: true });
  }
}
