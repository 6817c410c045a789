import { expect, test } from 'vitest';
import { serveWithSmallHeap } from '../support/small-heap.ts';
import { LARGEST, TOO_LARGE } from './large-files.ts';

async function startPosting() {
  const setNamed = await serveWithSmallHeap();
  return async (route: string, sent: string | object, set?: string) => {
    const { status, body } = await setNamed(set).post(route, sent);
    return { status, ...body };
  };
}

test('under a 256 MB heap, a file that no set could hold is 413, and the server lives', {
  timeout: 240_000,
}, async () => {
  const post = await startPosting();
  for (const [name, route, body] of TOO_LARGE) {
    expect(await post(route, body()), name).toMatchObject({ status: 413, code: expect.stringMatching(/_limit$/) });
  }
  expect(await post('/api/admin/apply', { guidon: 1, features: [{ name: 'a' }] })).toMatchObject({ revision: 1 });
});

test.each(Object.entries(LARGEST))(
  'under a 256 MB heap, a set of %s is imported, applied, promoted and restored',
  { timeout: 240_000 },
  async (_, makeFile) => {
    const post = await startPosting();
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

test('under a 256 MB heap, a set of as many empty objects as fit is imported and edited', {
  timeout: 240_000,
}, async () => {
  const post = await startPosting();
  const strategies = [{ name: 'default', parameters: { list: Array(86_000).fill({}) } }];
  const features = Array.from({ length: 16 }, (_, index) => ({ name: `f${index}`, strategies }));
  expect(await post('/api/admin/state/import', { guidon: 1, features })).toMatchObject({ status: 202 });
  expect(await post('/api/admin/features/f0/toggle', {})).toMatchObject({ status: 200, enabled: true });
});
