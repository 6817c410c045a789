import { setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';
import { expect, it } from 'vitest';
import { scratchFolder } from '../support/scratch.ts';
import { serveFolder } from './folders.ts';

setFlagsFromString('--expose-gc');
const collectGarbage = runInNewContext('gc');

it('keeps nothing of a read of the embedded table', async () => {
  const { table } = (await serveFolder(scratchFolder())).services.store.catalog.log;
  async function heapAfter(reads: number) {
    for (let read = 0; read < reads; read++) await table.query({ pk: 'log#catalog', pageSize: 1 }).next();
    collectGarbage();
    return process.memoryUsage().heapUsed;
  }
  const warm = await heapAfter(800);
  // An iterator that is left open holds over 1.5 KB of heap. Compiled code accounts for some growth.
  expect(((await heapAfter(1000)) - warm) / 1000).toBeLessThan(1000);
});
