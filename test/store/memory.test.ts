import { randomUUID } from 'node:crypto';
import { describe, expect, it, onTestFinished } from 'vitest';
import { availableMemory } from '../../lib/store/memory.ts';
import { Store } from '../../lib/store/store.ts';
import { startFaultProxy } from '../support/fault-proxy.ts';
import { clientFor, ROOT_KEY, useGuidon } from '../support/guidon.ts';
import { serveProcess } from '../support/serve-process.ts';
import { plantLargeSets, plantSegmentHistory } from './large-logs.ts';
import { put } from './writing.ts';

const MB = 1024 * 1024;
const SLOW = { timeout: 600_000 };
const guidon = useGuidon({ demo: false });

describe('the cache of sets', () => {
  const storeWith = (megabytes: number) =>
    new Store(guidon.services.store.table, Date.now, { memoryBytes: megabytes * MB });

  it('counts what a set holds now, however often it was edited', async () => {
    const store = storeWith(16);
    const [small, large] = [randomUUID(), randomUUID()];
    await put(store.set(small), 'small');
    for (let edit = 1; edit <= 9; edit++) await put(store.set(large), 'large', `${edit}`.repeat(MB));
    expect([small, large].map((id) => store.set(id).held?.revision)).toEqual([1, 9]);
  });

  it('forgets the large sets that it used longest ago, and no small one for their sake', async () => {
    const store = storeWith(32);
    const [small, ...large] = Array.from({ length: 4 }, () => randomUUID());
    await put(store.set(small), 'small');
    for (const id of large) await put(store.set(id), 'large', 'x'.repeat(3 * MB));
    expect([small, ...large].map((id) => store.set(id).held?.revision)).toEqual([1, undefined, 1, 1]);
    expect((await store.set(large[0]).read({ maxAgeMs: 0, deadline: 0 })).snapshot.revision).toBe(1);
    await put(store.set(large[0]), 'larger than the whole cache', 'x'.repeat(9 * MB));
    expect([small, ...large].map((id) => store.set(id).held?.revision)).toEqual([1, 2, undefined, undefined]);
  });

  it("is sized from Lambda's memory where that is less than the heap", () => {
    expect(availableMemory('128')).toBe(128 * MB);
    expect(availableMemory('10000000')).toBe(availableMemory());
  });
});

/** A process of its own with so much heap, and a count of the sets that it has read from their start. */
async function startInstance(heapMegabytes: number, env = {}) {
  const proxy = await startFaultProxy(guidon.endpoint);
  onTestFinished(() => proxy.close());
  const NODE_OPTIONS = `--max-old-space-size=${heapMegabytes}`;
  const { url } = await serveProcess([], { GUIDON_DYNAMODB_ENDPOINT: proxy.url, NODE_OPTIONS, ...env });
  const coldReads = () =>
    new Set(
      proxy.calls
        .splice(0)
        .filter(({ pk }) => pk?.startsWith('checkpoint#set'))
        .map(({ pk }) => pk),
    ).size;

  /** Each set is compiled for its verdicts, and rendered for Unleash's SDKs. */
  async function askInTurn(sets: string[]) {
    for (const set of sets) {
      for (const path of ['/api/frontend?userId=ann', '/api/client/features']) {
        const headers = { authorization: ROOT_KEY, 'x-feature-set': set };
        expect((await fetch(url + path, { method: 'HEAD', headers })).status).toBe(200);
      }
    }
    return coldReads();
  }
  return { url, askInTurn };
}

describe('sets of 3 MB, asked in turn,', () => {
  it.each([
    [20, 'flags as teams have them', 1024],
    [3, 'flags as teams have them', 256],
  ])('are read only once: %i sets of %s in %i MB', SLOW, async (count, shape, megabytes) => {
    const sets = await plantLargeSets(guidon.services.store, count, shape);
    const { askInTurn } = await startInstance(megabytes, { AWS_LAMBDA_FUNCTION_MEMORY_SIZE: `${megabytes}` });
    expect([await askInTurn(sets), await askInTurn(sets)]).toEqual([count, 0]);
  });

  it('do not fill a 256 MB heap with their compiled forms, though their states all fit', SLOW, async () => {
    const sets = await plantLargeSets(guidon.services.store, 7, 'many constraints');
    const { askInTurn } = await startInstance(256);
    expect([await askInTurn(sets), await askInTurn(sets)]).toEqual([7, 0]);
  });
});

it('pages history and events, restores and checks 500 edits of a 1 MB segment in a 256 MB heap', SLOW, async () => {
  await plantSegmentHistory(guidon.services.store, 'edited', 500);
  const { get, post } = clientFor((await startInstance(256)).url, { set: 'edited' });

  const first = (await get('/api/admin/history?limit=100')).body;
  const second = (await get(`/api/admin/history?limit=100&from=${first.next}`)).body;
  const entries = [...first.entries, ...second.entries];
  expect(entries.length).toBeGreaterThan(2);
  for (const [index, { revision, changes }] of entries.entries()) {
    const [{ added, removed }] = changes[0].differences;
    expect([revision, added, removed]).toEqual(index % 2 ? [500 - index, ['odd'], []] : [500 - index, [], ['odd']]);
  }

  const { events, next } = (await get('/api/admin/events?limit=1000')).body;
  const later = (await get(`/api/admin/events?limit=1000&before=${next}`)).body.events;
  const revisions = [...events, ...later].map(({ revision }) => revision);
  expect(revisions).toEqual(Array.from({ length: Math.max(2, revisions.length) }, (_, index) => 500 - index));

  const ofAFlag = (await get('/api/admin/history?flag=none')).body;
  expect([ofAFlag.entries, ofAFlag.next < 500]).toEqual([[], true]);
  expect((await post('/api/admin/restore', { revision: 251 })).headers.get('x-revision')).toBe('501');
  const checked = (await get('/api/admin/store/check?from=commits.1.edited')).body;
  expect(checked).toMatchObject({ problems: [], next: expect.stringMatching(/^commits\.\d+\.edited$/) });
});
