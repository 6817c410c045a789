import { expect, test } from 'vitest';
import { scratchFolder } from '../support/scratch.ts';
import { serveProcess } from '../support/serve-process.ts';
import { LARGEST, TOO_LARGE } from './large-files.ts';

const KEY = 'a-key-for-the-memory-tests';

async function serveWithSmallHeap() {
  const env = { GUIDON_ADMIN_KEY: KEY, NODE_OPTIONS: '--max-old-space-size=256' };
  const { url } = await serveProcess(['--data', scratchFolder(), '--no-demo'], env);
  return async (route: string, body: string | object, set = 'default') => {
    const headers = { Authorization: KEY, 'X-Feature-Set': set };
    const text = typeof body === 'string' ? body : JSON.stringify(body);
    const response = await fetch(url + route, { method: 'POST', headers, body: text });
    return { status: response.status, ...(await response.json()) };
  };
}

test('under a 256 MB heap, a file that no set could hold is 413, and the server lives', {
  timeout: 240_000,
}, async () => {
  const post = await serveWithSmallHeap();
  for (const [name, route, body] of TOO_LARGE) {
    expect(await post(route, body()), name).toMatchObject({ status: 413, code: expect.stringMatching(/_limit$/) });
  }
  expect(await post('/api/admin/apply', { guidon: 1, features: [{ name: 'a' }] })).toMatchObject({ revision: 1 });
});

test.each(Object.entries(LARGEST))(
  'under a 256 MB heap, a set of %s is imported, applied, promoted and restored',
  { timeout: 240_000 },
  async (_, makeFile) => {
    const post = await serveWithSmallHeap();
    const file = makeFile();
    await post('/set', { channelSet: 'live' });
    expect(await post('/api/admin/state/import', file)).toMatchObject({ status: 202, revision: 1 });
    const changed = file.replaceAll('"50"', '"60"').replaceAll('"0000"', '"none"');
    expect(await post('/api/admin/apply', changed)).toMatchObject({ status: 200, revision: 2 });
    const { preview } = await post('/api/admin/diff', { source: 'default' }, 'live');
    expect(await post('/api/admin/promote', { source: 'default', preview }, 'live')).toMatchObject({ committed: true });
    expect(await post('/api/admin/restore', { revision: 1 })).toMatchObject({ status: 200, revision: 3 });
  },
);
