import { DeleteItemCommand } from '@aws-sdk/client-dynamodb';
import { describe, expect, it, onTestFinished } from 'vitest';
import { sortKey } from '../../lib/store/log.ts';
import { dynamoClient } from '../../lib/store/table.ts';
import { runCommand } from '../cli/command.ts';
import { clientFor, ROOT_KEY, startGuidon } from '../support/guidon.ts';
import { watchWarnings } from '../support/logs.ts';
import { commitItem, flag, itemsOf } from './writing.ts';

async function start(endpoint?: string) {
  const guidon = await startGuidon({ demo: false, env: { GUIDON_DYNAMODB_ENDPOINT: endpoint } });
  onTestFinished(() => guidon.close());
  return guidon;
}

/** A set of so many commits. `warm` last saw the first of them, and `cold` has seen none. */
async function setUp(commits: number) {
  const writer = await start();
  const set = await writer.newSet({ flags: [{ name: 'f', enabled: true }] });
  const [warm, cold] = [await start(writer.endpoint), await start(writer.endpoint)];
  const lookUp = (instance) => instance.post(`/set/${set.name}/evaluate`, {});
  await lookUp(warm);
  for (let revision = 2; revision <= commits; revision++) await set.seed([{ name: 'f', description: `${revision}` }]);
  warm.time.now = Date.now() + 5000;

  const remove = (revision: number, pk = set.log.commits) =>
    dynamoClient(writer.endpoint).send(
      new DeleteItemCommand({ TableName: 'guidon', Key: { pk: { S: pk }, sk: { S: sortKey(revision) } } }),
    );
  const replace = (revision: number, more: object) => set.log.table.put(commitItem(set.log.name, revision, [], more));
  const doctor = (options = '', GUIDON_KEY = ROOT_KEY) =>
    runCommand(`doctor --store ${options}`.trim(), { env: { GUIDON_URL: cold.url, GUIDON_KEY } });
  return { writer, set, warm, cold, lookUp, remove, replace, doctor };
}

describe.each([
  ['is missing', undefined, 'missing'],
  ['does not decompress', { data: new Uint8Array([1, 2, 3]) }, 'unreadable'],
  ['is not a list of changes', { data: '[{"kind":"flags","key":"f","value":"secret"}]' }, 'unreadable'],
  ['has missing or changed parts', { parts: 'lost' }, 'unreadable'],
  ['has format 3, and this release reads up to format 2', { format: 3 }, 'later_format'],
])('commit 2 of 4 %s', (problem, damage, kind) => {
  it('makes lookups stale or 503, stops writes, is logged, and is found by the doctor', async () => {
    const { set, warm, cold, lookUp, remove, replace, doctor } = await setUp(4);
    const [, original] = await itemsOf(set.log.table, set.log.commits);
    await (damage ? replace(2, damage) : remove(2));
    const items = await itemsOf(set.log.table, set.log.commits);
    const warnings = watchWarnings(warm);

    const stale = await lookUp(warm);
    expect([stale.body.revision, stale.headers.has('x-stale-seconds')]).toEqual([1, true]);
    expect(warnings('Refresh failed')).toMatchObject([
      { log: set.log.name, error: { kind, message: expect.stringContaining(`${sortKey(2)} ${problem}`) } },
    ]);
    const write = (instance) => instance.post('/api/admin/features', { name: 'new' }, { set: set.name });
    for (const { status, body } of [await lookUp(cold), await write(warm), await write(cold)]) {
      expect([status, body.message]).toEqual([503, expect.stringContaining(`commit 2 of the set ${problem}`)]);
    }
    expect(await itemsOf(set.log.table, set.log.commits)).toEqual(items);

    const { code, json } = await doctor('--json --exit-code');
    const item = { pk: set.log.commits, sk: sortKey(2) };
    expect([code, json.problems]).toMatchObject([2, [{ set: set.name, kind, affects: 'state', item }]]);

    // Putting the item back is all that it takes.
    await set.log.table.put(original);
    warm.time.now += 1000;
    expect((await lookUp(warm)).body.revision).toBe(4);
    expect((await doctor('--exit-code')).code).toBe(0);
  });
});

it('reads past a gap from a later checkpoint, and refuses only the history that needs it', async () => {
  const { set, warm, cold, lookUp, remove, doctor } = await setUp(18);
  await remove(2);
  await remove(3);
  for (const instance of [warm, cold]) expect((await lookUp(instance)).body.revision).toBe(18);

  const { get, post } = clientFor(cold.url, { set: set.name });
  expect((await get('/api/admin/history?limit=2')).status).toBe(200);
  const refused = [
    await get('/api/admin/history'),
    await get('/api/admin/events'),
    await post('/api/admin/restore', { revision: 2 }),
  ];
  expect(refused.map(({ status }) => status)).toEqual([503, 503, 503]);
  expect((await doctor()).stdout).toMatch(
    new RegExp(
      `^The set "${set.name}": Commits 2 to 3 are missing.\n  Copy the item log#set#\\S+ 0+2, .*Lookups and writes work`,
    ),
  );
});

it('says what to do about a damaged catalog, which admits nobody', async () => {
  const { cold, doctor } = await setUp(1);
  const { log } = cold.services.store.catalog;
  const { revision } = await log.load();
  await log.table.put(commitItem('catalog', revision + 2, []));
  const { code, stderr } = await doctor();
  expect([code, stderr]).toEqual([
    3,
    expect.stringContaining(`commit ${revision + 1} of the catalog is missing. Copy`),
  ]);
});

describe('guidon doctor --store', () => {
  it('finds a bad checkpoint, an invalid flag, and commits that are missing before a checkpoint', async () => {
    const { writer, set, remove, doctor } = await setUp(16);
    await remove(16);
    await set.log.table.put({ pk: set.log.checkpoints, sk: sortKey(8), format: 1, data: '[{' });
    const other = await writer.newSet();
    await other.log.table.put(
      commitItem(other.log.name, 1, [{ kind: 'flags', key: 'bad', value: { ...flag('bad'), description: 5 } }]),
    );
    expect((await doctor('--json')).json.problems).toMatchObject([
      { set: set.name, affects: 'history', message: 'Commit 16 is missing.' },
      { set: set.name, affects: 'speed', message: 'Checkpoint 8 is not a list of changes.' },
      { set: other.name, kind: 'invalid', message: expect.stringContaining('"bad" is not valid at description') },
    ]);
  });

  it('reads each item once, in pages of any size, and only what the key covers', async () => {
    const { writer, set, remove, doctor } = await setUp(20);
    await remove(18);
    const whole = (await doctor('--json')).json;
    expect(whole).toMatchObject({ logs: 3, items: 22, problems: [{ message: 'Commit 18 is missing.' }] });
    for (const limit of [1, 7]) {
      const sum = { logs: 0, items: 0, problems: [] };
      for (let from = ''; from !== undefined; ) {
        const { body } = await writer.get(`/api/admin/store/check?limit=${limit}&from=${from}`);
        expect(body.items).toBeLessThanOrEqual(limit);
        Object.assign(sum, { logs: sum.logs + body.logs, items: sum.items + body.items });
        sum.problems.push(...body.problems);
        from = body.next;
      }
      expect(sum).toEqual(whole);
    }

    const elsewhere = await doctor('', await writer.newKey('admin', ['default']));
    expect(elsewhere.stdout).toBe('Read 0 items in 1 log. Nothing is damaged.\n');
    expect((await doctor('', await set.newKey('write'))).code).toBe(1);
    expect((await writer.get('/api/admin/store/check?from=nonsense')).status).toBe(400);
  });
});
