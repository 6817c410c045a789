import { randomUUID } from 'node:crypto';
import { gzipSync } from 'node:zlib';
import { describe, expect, it, vi } from 'vitest';
import { DamagedItem } from '../../lib/store/damage.ts';
import { readHistory } from '../../lib/store/history.ts';
import { sortKey, systemActor } from '../../lib/store/log.ts';
import { useDatabase } from '../support/database.ts';
import { commitItem, countOf, flag, increment, itemsOf, noise, put, putChange } from './writing.ts';

const database = useDatabase();
const coldRead = (id: string, revision?: number) => database.store().set(id).log.load(revision);

describe('a log', () => {
  it('loses no write of twenty instances that race', { timeout: 600_000 }, async () => {
    const id = randomUUID();
    const revisions = await Promise.all(
      Array.from({ length: 20 }, async () => {
        // On a clock that stands still no writer gives up, however slow the machine.
        const replica = database.store(() => 0).set(id);
        const acknowledged = [];
        for (let turn = 0; turn < 5; turn++) acknowledged.push((await increment(replica)).snapshot.revision);
        return acknowledged;
      }),
    );
    expect(revisions.flat().sort((a, b) => a - b)).toEqual(Array.from({ length: 100 }, (_, index) => index + 1));
    expect(countOf((await coldRead(id)).content)).toBe(100);
  });

  it('makes no commit for an edit that changes nothing, or that throws', async () => {
    const replica = database.store().set(randomUUID());
    await put(replica, 'a');
    await put(replica, 'a');
    const failing = (draft) => {
      draft.flags.clear();
      throw new Error('refused');
    };
    await expect(replica.write({ by: systemActor('test'), action: 'fail', edit: failing })).rejects.toThrow('refused');
    const { snapshot } = await put(replica, 'b');
    expect([snapshot.revision, ...snapshot.content.flags.keys()]).toEqual([2, 'a', 'b']);
  });

  it('reads back a 3 MB commit whole, and the change after it', async () => {
    const id = randomUUID();
    const large = noise(3 * 1024 * 1024, 'large');
    const replica = database.store().set(id);
    await put(replica, 'large', large);
    await put(replica, 'next');

    const [first] = await itemsOf(database.table(), `log#set#${id}`);
    expect((await itemsOf(database.table(), `part#${first.parts}`)).length).toBeGreaterThan(5);
    const { content } = await coldRead(id);
    expect(content.flags.get('large').description === large).toBe(true);
    expect(content.flags.has('next')).toBe(true);
  });

  it('reads back a log that is longer than one Query page', async () => {
    const id = randomUUID();
    const table = database.table();
    for (let revision = 1; revision <= 12; revision++) {
      await table.put(commitItem(`set#${id}`, revision, [putChange(`f${revision}`, noise(300_000, `${revision}`))]));
    }
    const { revision, content } = await coldRead(id);
    expect([revision, content.flags.size]).toEqual([12, 12]);
    expect(content.flags.get('f12').description === noise(300_000, '12')).toBe(true);
  });

  it('applies nothing past a gap', async () => {
    const id = randomUUID();
    await database.table().put(commitItem(`set#${id}`, 1, [putChange('a')]));
    await database.table().put(commitItem(`set#${id}`, 3, [putChange('c')]));
    await expect(coldRead(id)).rejects.toMatchObject({ kind: 'missing', sk: sortKey(2) });
  });

  it('looks again when a Query shows a commit without the one before', async () => {
    const store = database.store();
    const replica = store.set(randomUUID());
    for (let done = 0; done < 3; done++) await increment(replica);
    const base = await replica.log.load(1);
    const [, , third] = await itemsOf(store.table, replica.log.commits);
    vi.spyOn(store.table, 'query').mockImplementationOnce(async function* () {
      yield third;
    });
    expect(countOf((await replica.log.catchUp(base)).content)).toBe(3);
  });

  it('keeps what the document client would choke on', async () => {
    const id = randomUUID();
    const parameters = JSON.parse('{"constructor":1,"__proto__":{"a":1e300},"broken":"\\ud800"}');
    const odd = { ...flag('__proto__'), expiresAt: undefined, strategies: [{ name: 'custom', parameters }] };
    const edit = (draft) => void draft.flags.set(odd.name, odd);
    await database
      .store()
      .set(id)
      .write({ by: systemActor('test'), action: 'put', edit });
    expect(JSON.stringify((await coldRead(id)).content.flags.get('__proto__'))).toBe(JSON.stringify(odd));
  });

  it('refuses a commit of a later format rather than skip it', async () => {
    const id = randomUUID();
    await database.table().put({ ...commitItem(`set#${id}`, 1, []), format: 3 });
    await expect(coldRead(id)).rejects.toThrow(DamagedItem);
  });

  it('reads format 1 as the manual describes it', async () => {
    const id = randomUUID();
    await database.table().put(commitItem(`set#${id}`, 1, [putChange('a'), putChange('b')]));
    await database.table().put({ ...commitItem(`set#${id}`, 2, []), data: gzipSync('[{"kind":"flags","key":"a"}]') });
    expect([...(await coldRead(id)).content.flags.values()]).toEqual([flag('b')]);
  });
});

describe('checkpoints', () => {
  async function logOf(commits: number) {
    const id = randomUUID();
    const replica = database.store().set(id);
    for (let done = 0; done < commits; done++) await increment(replica);
    return id;
  }

  it('spare a cold start all but the last few commits, and give any past revision', async () => {
    const id = await logOf(50);
    const store = database.store();
    const query = vi.spyOn(store.table, 'query');
    expect(countOf((await store.set(id).log.load()).content)).toBe(50);
    expect(query.mock.calls.map(([range]) => range.from)).toEqual([sortKey(1), sortKey(49)]);
    for (const revision of [0, 1, 15, 16, 17, 48])
      expect(countOf((await coldRead(id, revision)).content)).toBe(revision);
  });

  it('spare an instance that is far behind the large commits in between', async () => {
    const replica = database.store().set(randomUUID());
    const { snapshot: behind } = await put(replica, 'small');
    for (let turn = 1; turn <= 8; turn++) await put(replica, 'large', `${turn}`.repeat(1_100_000));
    const readItem = vi.spyOn(replica.log, 'readItem');
    const { revision, content } = await replica.log.catchUp(behind);
    expect([revision, content.flags.size, content.flags.get('large').description[0]]).toEqual([9, 2, '8']);
    expect(readItem).toHaveBeenCalledTimes(2);
  });

  it.each([
    ['lacks its parts', { parts: 'never-written' }],
    ['does not decompress', { data: new Uint8Array([1, 2, 3]) }],
    ['is cut short', { data: '[{"kind":' }],
    ['has a later format', { format: 3, data: '[]' }],
  ])('do no harm when one %s', async (_, damage) => {
    const id = await logOf(33);
    await database.table().put({ pk: `checkpoint#set#${id}`, sk: sortKey(32), format: 1, ...damage });
    expect(countOf((await coldRead(id)).content)).toBe(33);
  });
});

describe('history', () => {
  it('pages through what each commit found and left, for a log and for one entity', async () => {
    const replica = database.store().set(randomUUID());
    for (let turn = 1; turn <= 20; turn++) await put(replica, turn % 2 ? 'odd' : 'even', `${turn}`);
    const steps = ({ entries, next }) => [
      ...entries.map(({ transitions: [{ before, after }] }) => `${before?.description}>${after.description}`),
      next,
    ];
    const only = { kind: 'flags', key: 'odd' };
    expect(steps(await readHistory(replica.log, { from: 20, limit: 3 }))).toEqual(['18>20', '17>19', '16>18', 17]);
    expect(steps(await readHistory(replica.log, { from: 20, limit: 2, only }))).toEqual(['17>19', '15>17', 16]);
    expect(steps(await readHistory(replica.log, { from: 4, limit: 9, only }))).toEqual([
      '1>3',
      'undefined>1',
      undefined,
    ]);
  });
});
