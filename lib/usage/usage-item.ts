import { randomBytes } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import { loadPayload, storePayload } from '../store/payload.ts';
import { type Item, type Table, TTL_ATTRIBUTE, unavailable } from '../store/table.ts';

const MAX_ATTEMPTS = 20;
/** An item names its latest writers, so that one whose reply was lost can tell that it won. */
const WRITERS_KEPT = 32;

interface Merge<Row> {
  pk: string;
  sk: string;
  now: number;
  expiresAt: number;
  /** The rows to store in place of these, or nothing if they will do. It runs again after a lost race. */
  into(rows: Row[]): Row[] | undefined;
}

export function usagePartition(setId: string): string {
  return `usage#${setId}`;
}

export async function readItem(table: Table, pk: string, sk: string): Promise<Item | undefined> {
  for await (const item of table.query({ pk, from: sk, to: sk })) return item;
  return undefined;
}

/** DynamoDB deletes an expired item days late, so expiry is checked here. */
export async function rowsOf<Row>(table: Table, item: Item | undefined, now: number): Promise<Row[]> {
  return item && Number(item[TTL_ATTRIBUTE]) * 1000 > now ? JSON.parse(await loadPayload(table, item)) : [];
}

/** Changes an item that many instances write, by compare-and-swap, and never more than once. */
export async function merge<Row>(table: Table, { pk, sk, now, expiresAt, into }: Merge<Row>): Promise<void> {
  const writer = randomBytes(6).toString('base64url');
  const ttl = Math.ceil(expiresAt / 1000);
  let stored = await readItem(table, pk, sk);
  for (let attempt = 1; attempt <= MAX_ATTEMPTS; attempt++) {
    const rows = into(await rowsOf<Row>(table, stored, now));
    if (!rows) return;
    const version = versionOf(stored);
    const writers = [writer, ...writersOf(stored)].slice(0, WRITERS_KEPT).join();
    const payload = await storePayload(table, JSON.stringify(rows), ttl);
    const item = { pk, sk, version: version + 1, writers, [TTL_ATTRIBUTE]: ttl, ...payload };
    const outcome = await table.put(item, { attribute: 'version', equals: version }).catch((error: unknown) => error);
    if (outcome === true) return;

    await sleep(Math.random() * Math.min(5 * 2 ** attempt, 200));
    stored = await readItem(table, pk, sk);
    // Past WRITERS_KEPT there is no telling who won, and a count that is short does less harm than one that is doubled.
    if (writersOf(stored).includes(writer) || versionOf(stored) - version > WRITERS_KEPT) return;
    if (outcome !== false) throw outcome;
  }
  throw unavailable('Too many reports are arriving at once. Try again shortly.');
}

function versionOf(item: Item | undefined): number {
  return Number(item?.version ?? 0);
}

function writersOf(item: Item | undefined): string[] {
  return typeof item?.writers === 'string' ? item.writers.split(',') : [];
}
