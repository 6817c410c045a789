import {
  appendFileSync,
  copyFileSync,
  readdirSync,
  readFileSync,
  rmSync,
  statSync,
  truncateSync,
  writeFileSync,
} from 'node:fs';
import { open } from 'node:fs/promises';
import { join } from 'node:path';
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { Damage, InUse } from '../../lib/local/data/failures.ts';
import { openDataFolder } from '../../lib/local/data/folder.ts';
import { DEMO_SET } from '../../lib/local/demo.ts';
import { scratchFolder } from '../support/scratch.ts';
import { copyOf, flipBit, itemsIn, serveFolder, snapshot } from './folders.ts';

const [HEAD, DATA] = ['guidon.head', 'guidon-1.data'];
const item = (text, more = {}) => ({ text: { S: text }, ...more });

async function folderWith(texts: string[], folder = scratchFolder()) {
  const { items, close } = await openDataFolder(folder);
  for (const text of texts) await items.set(text, item(text));
  await close();
  return folder;
}

/** Makes a method of every open file fail as on a full disk, whenever `fails` says so. */
async function failDisk(method: string, fails: () => boolean) {
  const file = await open(import.meta.filename);
  await file.close();
  const prototype = Object.getPrototypeOf(file);
  const real = prototype[method];
  const spy = vi.spyOn(prototype, method).mockImplementation(function (...args) {
    if (!fails()) return real.apply(this, args);
    return Promise.reject(Object.assign(new Error('ENOSPC: no space left on device'), { code: 'ENOSPC' }));
  });
  onTestFinished(() => spy.mockRestore());
}

describe('a data folder', () => {
  it("leaves other people's files alone, whatever they are called", async () => {
    const folder = scratchFolder();
    const names = ['20261220.log', '000003.log', '000005.sst', 'LOG', 'LOG.old', 'LOCK', 'CURRENT', 'notes.txt'];
    for (const name of names) writeFileSync(join(folder, name), `my own ${name}\n`);
    const before = snapshot(folder);
    await folderWith(['a'], folder);
    expect(await itemsIn(folder)).toEqual([item('a')]);
    const any = expect.any(String);
    expect(snapshot(folder)).toEqual({ ...before, [HEAD]: any, [DATA]: any, 'guidon.lock': any });
  });

  it('is not changed by starts and reads', async () => {
    const folder = scratchFolder();
    await (await serveFolder(folder)).close();
    const before = snapshot(folder);
    const server = await serveFolder(folder, { GUIDON_FRESH_MS: '0' });
    for (const path of [`/set/${DEMO_SET}/features`, '/sets', '/api/admin/features', '/api/admin/keys', '/health']) {
      expect((await server.get(path)).status).toBe(200);
    }
    await server.close();
    expect(snapshot(folder)).toEqual(before);
  });

  it('gives back the room of replaced, removed and expired items, and keeps the rest', async () => {
    const folder = await folderWith(['a', 'b']);
    const { items, close } = await openDataFolder(folder);
    const large = (turn) => item(String(turn).padEnd(100_000));
    await items.set('b');
    await items.set('expired', item('old', { ttl: { N: '1' } }));
    for (let turn = 0; turn < 40; turn++) await items.set('usage', large(turn));
    expect([...items.values({})]).toEqual([item('a'), large(39)]);
    await close();
    const sizes = readdirSync(folder).map((name) => statSync(join(folder, name)).size);
    expect(sizes).toHaveLength(3);
    expect(Math.max(...sizes)).toBeLessThan(1_300_000);
    expect(await itemsIn(folder)).toEqual([item('a'), large(39)]);
  });

  it('is held by one server at a time', async () => {
    const folder = scratchFolder();
    const first = await openDataFolder(folder);
    await expect(openDataFolder(folder)).rejects.toThrow(InUse);
    await first.close();
    expect(await itemsIn(folder)).toEqual([]);
  });
});

describe('damage', () => {
  async function expectRefusal(folder: string, file: string) {
    const before = snapshot(folder);
    const error = await itemsIn(folder).catch((error) => error);
    expect(error).toBeInstanceOf(Damage);
    expect(error.message).toContain(file);
    expect(snapshot(folder)).toEqual(before);
  }

  it.each([HEAD, DATA])('a flipped bit anywhere in %s is refused', async (file) => {
    const folder = await folderWith(['a', 'b']);
    const path = join(folder, file);
    // From the very last bit, and most closely in the first header.
    const bits = statSync(path).size * 8;
    for (let bit = bits - 1; bit >= 0; bit -= bit <= 96 ? 5 : 61) {
      flipBit(path, bit);
      await expectRefusal(folder, file);
      flipBit(path, bit);
    }
    expect(await itemsIn(folder)).toHaveLength(2);
  });

  it.each([HEAD, DATA])('a missing or cut %s is refused, even if the cut is between two writes', async (file) => {
    const whole = await folderWith(['a', 'b']);
    const { size } = statSync(join(whole, file));
    for (const length of [undefined, 0, size / 2, size - 1]) {
      const folder = copyOf(whole);
      rmSync(join(folder, 'guidon.lock'));
      if (length === undefined) rmSync(join(folder, file));
      else truncateSync(join(folder, file), length);
      await expectRefusal(folder, file);
    }
  });

  it('a write torn by a crash is none, and later writes follow the last whole one', async () => {
    const before = await folderWith(['a']);
    const after = await folderWith(['b'], copyOf(before));
    const written = readFileSync(join(after, DATA)).subarray(statSync(join(before, DATA)).size);
    for (const tail of [written.subarray(0, 5), written.subarray(0, -1), Buffer.alloc(4096)]) {
      const folder = copyOf(before);
      appendFileSync(join(folder, DATA), tail);
      expect(await itemsIn(await folderWith(['c'], folder))).toEqual([item('a'), item('c')]);
    }
  });

  it('an old copy of the head undoes no write', async () => {
    const before = await folderWith(['a']);
    const after = await folderWith(['b'], copyOf(before));
    copyFileSync(join(before, HEAD), join(after, HEAD));
    expect(await itemsIn(after)).toEqual([item('a'), item('b')]);
  });

  it('is never served or written over when it happens under a running server', async () => {
    const folder = await folderWith(['a']);
    const { items, close } = await openDataFolder(folder);
    flipBit(join(folder, DATA), 300);
    expect(() => items.get('a')).toThrow(Damage);
    appendFileSync(join(folder, DATA), 'from elsewhere');
    await expect(items.set('b', item('b'))).rejects.toThrow('changed by another program');
    rmSync(join(folder, DATA));
    await expect(items.set('b', item('b'))).rejects.toThrow('ENOENT');
    await close();
  });
});

describe('a disk that refuses', () => {
  it('gives 503 for writes, goes on with lookups, and takes writes again afterwards', async () => {
    const folder = scratchFolder();
    const server = await serveFolder(folder, { GUIDON_FRESH_MS: '0' });
    const complaints = vi.spyOn(console, 'error').mockImplementation(() => {});
    onTestFinished(() => complaints.mockRestore());
    let isFull = true;
    await failDisk('write', () => isFull);

    const refused = await server.post('/set', { channelSet: 'refused' });
    expect([refused.status, refused.body.code]).toEqual([503, 'store_unavailable']);
    expect(complaints.mock.calls).toEqual([[expect.stringContaining('no space left')]]);
    expect((await server.get(`/set/${DEMO_SET}/features`)).body).toEqual({ features: ['comments'] });
    isFull = false;
    expect((await server.post('/set', { channelSet: 'taken' })).status).toBe(201);
    await server.close();
    expect((await (await serveFolder(folder)).get('/sets')).body.featureSets).toEqual([DEMO_SET, 'default', 'taken']);
  });

  // The third write sets off a rewrite, and the second failure in a row hits the clearing up.
  it.each([
    ['write', 11],
    ['datasync', 9],
    ['sync', 2],
  ])('loses nothing acknowledged, whichever %s fails', async (method, callCount) => {
    let [calls, failing] = [0, []];
    await failDisk(method, () => failing.includes(++calls));
    const large = (turn) => item(String(turn).padEnd(400_000));
    const start = await folderWith(['a']);
    for (let first = 1; first <= callCount; first++) {
      const folder = copyOf(start);
      const { items, close } = await openDataFolder(folder);
      [calls, failing] = [0, [first, first + 1]];
      let last: object | undefined;
      for (let turn = 0; turn < 4; turn++) {
        if ((await items.set('b', large(turn)).catch(() => 'refused')) !== 'refused') last = large(turn);
        expect(items.get('b')).toEqual(last);
      }
      await close();
      expect(calls).toBeGreaterThanOrEqual(first);
      // A refused write that could not be cleared away may be there after all.
      expect(await itemsIn(folder)).toEqual([item('a'), expect.toBeOneOf([last, large(3)])]);
    }
  });
});
