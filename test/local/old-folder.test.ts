import { createHash } from 'node:crypto';
import { readdirSync, readFileSync, rmSync, statSync, truncateSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import dynalite from 'dynalite';
import { Level } from 'level';
import { beforeAll, describe, expect, it } from 'vitest';
import { Damage } from '../../lib/local/data/failures.ts';
import { readLevelDb } from '../../lib/local/data/leveldb/database.ts';
import { listen } from '../../lib/local/listening.ts';
import { startServer } from '../../lib/local/server.ts';
import { clientFor, ROOT_KEY } from '../support/guidon.ts';
import { scratchFolder, useScratchFolder } from '../support/scratch.ts';
import { serveProcess } from '../support/serve-process.ts';
import { copyOf, flipBit, itemsIn, serveFolder, snapshot } from './folders.ts';

/** Runs a server as Guidon 0.1.0 did: on dynalite's own server, which keeps a LevelDB in the folder. */
async function runOnLevelDb(path: string, work) {
  const database = await listen(dynalite({ path, createTableMs: 0 }), 0, '127.0.0.1');
  const env = { GUIDON_ADMIN_KEY: ROOT_KEY, GUIDON_DYNAMODB_ENDPOINT: database.url };
  const server = await startServer({ port: 0, host: '127.0.0.1', demo: false, env });
  try {
    await work(clientFor(server.url));
  } finally {
    await server.close();
    await database.close();
  }
}

describe('a LevelDB folder of Guidon 0.1.0', () => {
  const old = useScratchFolder();
  const named = (part: string) => readdirSync(old).find((name) => name.includes(part));
  let secret: string;

  // The second start moves the first one's writes from the log into a table.
  beforeAll(async () => {
    await runOnLevelDb(old, async (api) => {
      await api.post('/set', { channelSet: 'shop' });
      secret = (await api.post('/api/admin/keys', { name: 'gone', role: 'admin' })).body.secret;
    });
    await runOnLevelDb(old, async (api) => {
      await api.post('/api/admin/features', { name: 'pay', enabled: true }, { set: 'shop' });
      await api.delete('/api/admin/keys/gone');
    });
  });

  it("opens whole, takes writes, and keeps its files and other people's as they were", async () => {
    const folder = copyOf(old);
    writeFileSync(join(folder, '20261220.log'), 'my diary');
    const before = snapshot(folder);
    const first = await serveFolder(folder);
    expect((await first.get('/set/shop/features')).body).toEqual({ features: ['pay'] });
    expect((await first.get('/api/admin/me', { key: secret })).status).toBe(401);
    await first.post('/set', { channelSet: 'later' });
    await first.close();

    const second = await serveFolder(folder);
    expect((await second.get('/sets')).body.featureSets).toEqual(['default', 'later', 'shop']);
    expect([first.warnings, second.warnings]).toEqual([[], []]);
    expect(snapshot(folder)).toMatchObject(before);
  });

  it('is refused while the old server has it, and warned of if that ran again after the upgrade', async () => {
    const folder = copyOf(old);
    await itemsIn(folder);
    await runOnLevelDb(folder, async () => {
      expect((await serveProcess(['--data', folder])).output()).toContain('another server is using');
    });
    expect((await serveFolder(folder)).warnings).toEqual([expect.stringContaining('since it was upgraded')]);
  });

  it.each([['CURRENT'], ['MANIFEST'], ['.ldb'], ['.log'], ['CURRENT', 'MANIFEST', '.ldb']])(
    'is refused, and left as it is, without %s %s %s',
    async (...parts) => {
      const folder = copyOf(old);
      for (const part of parts) rmSync(join(folder, named(part)));
      const before = snapshot(folder);
      await expect(itemsIn(folder)).rejects.toThrow(new RegExp(`${named(parts[0])}.* is missing`));
      expect(snapshot(folder)).toEqual(before);
    },
  );

  it.each(['CURRENT', 'MANIFEST', '.ldb', '.log'])('is refused with a flipped bit anywhere in %s', async (part) => {
    const folder = copyOf(old);
    const path = join(folder, named(part));
    const bits = statSync(path).size * 8;
    // Every bit of the log's first header, where a wrong length looks like a torn write.
    for (let bit = 0; bit < bits; bit += bit < 56 ? 1 : Math.ceil(bits / 120) | 1) {
      flipBit(path, bit);
      await expect(readLevelDb(folder), `bit ${bit}`).rejects.toThrow(Damage);
      flipBit(path, bit);
    }
  });

  it.each(['CURRENT', 'MANIFEST', '.ldb'])('is refused if %s is cut', async (part) => {
    const folder = copyOf(old);
    const path = join(folder, named(part));
    const { size } = statSync(path);
    for (const length of [size - 1, size >> 1, 0]) {
      truncateSync(path, length);
      await expect(readLevelDb(folder)).rejects.toThrow(Damage);
    }
  });

  it('opens with a warning if its log ends in half a write', async () => {
    const folder = copyOf(old);
    const path = join(folder, named('.log'));
    writeFileSync(path, readFileSync(path).subarray(0, 40), { flag: 'a' });
    const server = await serveFolder(folder);
    expect(server.warnings).toEqual([expect.stringContaining('half a write')]);
    expect((await server.get('/api/admin/me', { key: secret })).status).toBe(401);
  });
});

describe('any LevelDB', () => {
  it('is read as LevelDB reads it, through restarts, compactions, removals and long values', async () => {
    const folder = scratchFolder();
    for (let round = 0; round < 4; round++) {
      const level = new Level(folder, { writeBufferSize: 65_536 });
      for (let turn = 0; turn < 300; turn++) {
        const bytes = createHash('sha256').update(`${round}/${turn}`).digest();
        const value = bytes.toString('base64', 0, bytes[1] % 32).repeat(turn % 50 === 0 ? 3000 : bytes[2] % 9);
        await (bytes[3] < 40 ? level.del(`key-é-${bytes[0]}`) : level.put(`key-é-${bytes[0]}`, value));
      }
      if (round === 2) await level.compactRange('a', 'z');
      const expected = Object.fromEntries(await level.iterator().all());
      await level.close();
      const { values } = await readLevelDb(folder);
      expect(Object.fromEntries([...values].map(([key, value]) => [key, value.toString()]))).toEqual(expected);
    }
    await expect(itemsIn(folder)).rejects.toThrow("another program's database");
  });
});
