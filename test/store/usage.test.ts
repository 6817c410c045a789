import { randomBytes, randomUUID } from 'node:crypto';
import { describe, expect, it, vi } from 'vitest';
import { emptySet } from '../../lib/model/content.ts';
import { flagSchema } from '../../lib/model/schemas.ts';
import { unavailable } from '../../lib/store/table.ts';
import { readHourly, readLastSeen, readTotals, recordUsage } from '../../lib/usage/counts.ts';
import { useDatabase } from '../support/database.ts';

const database = useDatabase();
const HOUR = 3_600_000;
const NOW = Date.parse('2030-03-05T10:30:00Z');

function setOf(names: string[]) {
  const content = emptySet();
  for (const name of names) content.flags.set(name, flagSchema.parse({ name }));
  return { id: randomUUID(), content };
}
const reportOf = (names: string[], at?: number) => ({
  at,
  flags: new Map(names.map((name) => [name, { yes: 1, no: 2, variants: new Map() }])),
});
const yesOf = async (set, name: string, now = NOW) =>
  (await readTotals(database.table(), set.id, 168, now)).get(name)?.yes;

describe('usage', () => {
  it('loses no count of 40 racing instances, and keeps them in five items', async () => {
    const set = setOf(['a']);
    await Promise.all(Array.from({ length: 40 }, () => recordUsage(database.table(), set, reportOf(['a']), NOW)));
    expect(await yesOf(set, 'a')).toBe(40);
    const items = [];
    for await (const item of database.table().query({ pk: `usage#${set.id}` })) items.push(item);
    expect(items.length).toBeLessThanOrEqual(5);
    for (const { ttl } of items) expect(ttl).toBeGreaterThan(NOW / 1000);
  });

  it('writes twice for a report of 10,000 flags, and once for the next', async () => {
    const names = Array.from({ length: 10_000 }, (_, index) => `checkout-experiment-${index}`);
    const set = setOf(names);
    const table = database.table();
    const put = vi.spyOn(table, 'put');
    await recordUsage(table, set, reportOf(names), NOW);
    expect(put).toHaveBeenCalledTimes(2);
    await recordUsage(table, set, reportOf(names), NOW + 1000);
    expect(put).toHaveBeenCalledTimes(3);
    expect(await yesOf(set, names[9999])).toBe(2);
  });

  it('keeps names that do not compress into one item, in parts that expire too', async () => {
    const names = Array.from({ length: 10_000 }, () => randomBytes(75).toString('base64url'));
    const set = setOf(names);
    const table = database.table();
    const put = vi.spyOn(table, 'put');
    await recordUsage(table, set, reportOf(names), NOW);
    expect(put.mock.calls.length).toBeLessThanOrEqual(8);
    for (const [item] of put.mock.calls) expect(item.ttl).toBeGreaterThan(NOW / 1000);
    expect((await readTotals(table, set.id, 1, NOW)).size).toBe(10_000);
    expect((await readLastSeen(table, set.id, NOW)).size).toBe(10_000);
  });

  it.each([
    ['is sent again and fails its own condition', async () => false],
    ['never gets an answer', () => Promise.reject(unavailable('No answer'))],
  ])('counts once when a write lands but %s, though others write meanwhile', async (_, lostReply) => {
    const set = setOf(['a']);
    const table = database.table();
    const put = table.put.bind(table);
    let others = 0;
    vi.spyOn(table, 'put').mockImplementation(async (item, condition) => {
      await put(item, condition);
      for (let turn = 0; turn < 6; turn++, others++) await recordUsage(database.table(), set, reportOf(['a']), NOW);
      return lostReply();
    });
    await recordUsage(table, set, reportOf(['a']), NOW);
    expect(await yesOf(set, 'a')).toBe(others + 1);
  });

  it('fails a report that it could not store, so that the SDK can send it again', async () => {
    const set = setOf(['a']);
    const table = database.table();
    vi.spyOn(table, 'put').mockRejectedValue(unavailable('Throttled'));
    await expect(recordUsage(table, set, reportOf(['a']), NOW)).rejects.toMatchObject({ status: 503 });
    expect(await yesOf(set, 'a')).toBeUndefined();
  });

  it.each([
    ['three hours ago', NOW - 3 * HOUR, NOW - 3 * HOUR],
    ['two days ago', NOW - 48 * HOUR, NOW],
    ['next year', NOW + 9000 * HOUR, NOW],
  ])('dates a report that says %s within reason', async (_, said, believed) => {
    const set = setOf(['a']);
    const table = database.table();
    await recordUsage(table, set, reportOf(['a'], said), NOW);
    expect([...(await readHourly(table, set.id, 'a', 168, NOW)).keys()]).toEqual([believed - HOUR / 2]);
    expect((await readLastSeen(table, set.id, NOW)).get('a')).toBe(new Date(believed).toISOString());
  });

  it('never moves the last sighting back for a late report', async () => {
    const set = setOf(['a']);
    await recordUsage(database.table(), set, reportOf(['a']), NOW);
    await recordUsage(database.table(), set, reportOf(['a'], NOW - HOUR), NOW);
    expect((await readLastSeen(database.table(), set.id, NOW)).get('a')).toBe(new Date(NOW).toISOString());
  });

  it('forgets counts after a week and sightings after 90 days, though DynamoDB still holds them', async () => {
    const set = setOf(['a', 'b']);
    const table = database.table();
    await recordUsage(table, set, reportOf(['a']), NOW);
    expect(await yesOf(set, 'a', NOW + 167 * HOUR)).toBe(1);
    expect((await readTotals(table, set.id, 999, NOW + 168 * HOUR)).size).toBe(0);
    await recordUsage(table, set, reportOf(['b']), NOW + 89 * 24 * HOUR);
    expect([...(await readLastSeen(table, set.id, NOW + 89 * 24 * HOUR)).keys()]).toEqual(['a', 'b']);
    expect([...(await readLastSeen(table, set.id, NOW + 91 * 24 * HOUR)).keys()]).toEqual(['b']);
  });
});
