import type { Table } from '../store/table.ts';
import { merge, readItem, rowsOf, usagePartition } from './usage-item.ts';

const KEY = 'server-sdk';
const HOUR_MS = 3_600_000;
const KEPT_MS = 90 * 24 * HOUR_MS;

/** When this instance last noted a report, by set. */
const noted = new WeakMap<object, number>();

/** Notes that one of Unleash's server SDKs runs on a set. An instance looks at the note at most once an hour. */
export async function noteServerSdk(table: Table, set: { id: string }, now: number): Promise<void> {
  if (now - (noted.get(set) ?? Number.NEGATIVE_INFINITY) < HOUR_MS) return;
  await merge<number>(table, {
    pk: usagePartition(set.id),
    sk: KEY,
    now,
    expiresAt: now + KEPT_MS,
    into: ([last = Number.NEGATIVE_INFINITY]) => (now - last < 24 * HOUR_MS ? undefined : [now]),
  });
  noted.set(set, now);
}

/** Whether a server SDK has registered or reported in the last 90 days. */
export async function hasServerSdks(table: Table, setId: string, now: number): Promise<boolean> {
  return (await rowsOf<number>(table, await readItem(table, usagePartition(setId), KEY), now)).length > 0;
}
