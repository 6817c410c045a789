import { describe, expect, it, onTestFinished } from 'vitest';
import { systemActor } from '../../lib/store/log.ts';
import { startGuidon } from '../support/guidon.ts';
import { succeeds } from './examples.ts';
import { times } from './samples.ts';

const KB = 1024;
const createdAt = '2030-01-01T00:00:00.000Z';

/** Records as they are stored, and the request that makes one. Both take a name, which is what varies in length. */
const KINDS = {
  sets: {
    record: (name) => ({ name, id: name.slice(0, 36).padEnd(36, '-'), public: false, timeZone: 'UTC' }),
    create: (guidon, channelSet) => guidon.post('/set', { channelSet }),
  },
  keys: {
    record: (name) => ({ name, role: 'read', sets: ['*'], hash: name.slice(0, 64).padEnd(64, '-'), createdAt }),
    create: (guidon, name) => guidon.post('/api/admin/keys', { name, role: 'read' }),
  },
  aliases: {
    record: (name, set = 'default') => ({ name, overrides: {}, createdAt, set }),
    create: (guidon, alias_id) => guidon.post('/set/default/aliases', { alias_id }),
  },
};

const bytesOf = (value: unknown) => Buffer.byteLength(JSON.stringify(value));

/** A server whose catalog has room for one more record of a kind, and the length of the longest name that fits. */
async function nearlyFull(kind: string, limit: number, set?: string) {
  const guidon = await startGuidon({ demo: false });
  onTestFinished(() => guidon.close());
  const { record } = KINDS[kind];
  const { result: longest } = await guidon.services.store.catalog.write({
    by: systemActor('test'),
    action: 'seed',
    edit(draft) {
      let room = limit - bytesOf([...draft[kind].values(), record('')]);
      for (let index = 0; room > 100; index++) {
        const bare = bytesOf(record('', set)) + 1;
        const name = `${index}-`.padEnd(room < 2 * bare + 40 ? Math.min(100, room - bare - 50) : 6, 'x');
        if (room - bare - name.length < 1) break;
        draft[kind].set(name, record(name, set));
        room -= bare + name.length;
      }
      return room;
    },
  });
  return { guidon, longest };
}

describe('the catalog', () => {
  it.each([
    ['sets', 2048 * KB, 'catalog_size_limit', undefined],
    ['keys', 2048 * KB, 'catalog_size_limit', undefined],
    ['aliases', 2048 * KB, 'catalog_size_limit', 'another'],
    ['aliases', 256 * KB, 'aliases_size_limit', 'default'],
  ])('holds %s up to %d bytes, lists them all, and then answers %s', async (kind, limit, code, set) => {
    const { guidon, longest } = await nearlyFull(kind, limit, set);
    const above = await KINDS[kind].create(guidon, 'n'.repeat(longest + 1));
    expect([above.status, above.body.code]).toEqual([413, code]);
    await succeeds(KINDS[kind].create(guidon, 'n'.repeat(longest)));

    for (const path of ['/sets', '/set/default/aliases', '/api/admin/sets', '/api/admin/keys', '/api/admin/aliases']) {
      await succeeds(guidon.get(path));
    }
    for (const other of Object.keys(KINDS).filter((each) => each !== kind)) {
      await succeeds(KINDS[other].create(guidon, other));
    }
  });

  it('takes an alias with thousands of pins, but not many such', async () => {
    const guidon = await startGuidon({ demo: false });
    onTestFinished(() => guidon.close());
    const names = times(5000, (index) => `a-flag-with-a-long-name-${index}`);
    const set = await guidon.newSet({ flags: names.map((name) => ({ name })) });
    const pinned = () =>
      set.post(`/set/${set.name}/aliases`, { overrides: Object.fromEntries(names.map((name) => [name, true])) });

    const { alias_id } = (await succeeds(pinned())).body;
    expect((await guidon.get(`/set/${alias_id}/features`, { key: null })).body.features).toHaveLength(5000);
    expect((await pinned()).body.code).toBe('aliases_size_limit');
    await succeeds(guidon.delete(`/alias/${alias_id}`));
    await succeeds(pinned());
  });
});
