import { randomInt } from 'node:crypto';
import type { SetContent } from '../model/content.ts';
import type { Flag } from '../model/schemas.ts';
import type { Table } from '../store/table.ts';
import { merge, readItem, rowsOf, usagePartition } from './usage-item.ts';

const HOUR_MS = 3_600_000;
export const HOURS_KEPT = 7 * 24;
const LAST_SEEN_KEPT_MS = 90 * 24 * HOUR_MS;
/** A flag that was seen this lately is not stamped again, which spares most reports a write. */
const LAST_SEEN_STEP_MS = 60_000;
/** A report that dates itself earlier than this, or in the future, counts for the moment when it arrives. */
const BELIEVED_AGE_MS = 24 * HOUR_MS;
/** Each hour is spread over this many items, so that reports seldom race. */
const SHARDS = 4;
const LAST_SEEN_KEY = 'seen';

/** How often a flag was found on and off, and how often each variant was given. */
export interface Counts {
  yes: number;
  no: number;
  variants: Map<string, number>;
}

export interface Report {
  /** When the counting ended, by the reporter's clock. */
  at?: number;
  flags: ReadonlyMap<string, Counts>;
}

type CountsRow = [flag: string, yes: number, no: number, variants: [string, number][]];
type SeenRow = [flag: string, at: number];

/** Adds a report to the counts of a set's live flags and their variants. Other names are dropped. */
export async function recordUsage(
  table: Table,
  set: { id: string; content: SetContent },
  report: Report,
  now: number,
): Promise<void> {
  const counted = [...report.flags].flatMap(([name, counts]) => rowOf(set.content.flags.get(name), counts));
  if (counted.length === 0) return;
  const at = report.at !== undefined && report.at <= now && report.at >= now - BELIEVED_AGE_MS ? report.at : now;
  const hour = startOfHour(at);
  const pk = usagePartition(set.id);

  // The counts go last: an SDK sends a failed report again, and only the stamps can be written twice without harm.
  await merge<SeenRow>(table, {
    pk,
    sk: LAST_SEEN_KEY,
    now,
    expiresAt: now + LAST_SEEN_KEPT_MS,
    into(rows) {
      const seen = new Map(rows.filter(([name]) => set.content.flags.has(name)));
      const due = counted.filter(([name]) => at - (seen.get(name) ?? 0) >= LAST_SEEN_STEP_MS);
      for (const [name] of due) seen.set(name, at);
      return due.length > 0 ? [...seen] : undefined;
    },
  });
  await merge<CountsRow>(table, {
    pk,
    sk: `${hourKey(hour)}#${randomInt(SHARDS)}`,
    now,
    expiresAt: hour + HOURS_KEPT * HOUR_MS,
    into(rows) {
      const sums = new Map<string, Counts>();
      for (const row of [...rows, ...counted]) addRow(sums, row[0], row);
      return [...sums].map(([name, { yes, no, variants }]) => [name, yes, no, [...variants]]);
    },
  });
}

/** When each flag was last reported, as an ISO time, to within a minute. */
export async function readLastSeen(table: Table, setId: string, now = Date.now()): Promise<Map<string, string>> {
  const rows = await rowsOf<SeenRow>(table, await readItem(table, usagePartition(setId), LAST_SEEN_KEY), now);
  const kept = rows.filter(([, at]) => at + LAST_SEEN_KEPT_MS > now);
  return new Map(kept.map(([name, at]) => [name, new Date(at).toISOString()]));
}

/** The starts of the last `hours` hours, oldest first. The last is the one in progress. */
export function lastHours(hours: number, now: number): number[] {
  return Array.from({ length: hours }, (_, index) => startOfHour(now) - (hours - 1 - index) * HOUR_MS);
}

/** The counts of the last `hours` hours, by flag. */
export async function readTotals(
  table: Table,
  setId: string,
  hours: number,
  now: number,
): Promise<Map<string, Counts>> {
  const totals = new Map<string, Counts>();
  for await (const { rows } of shardsOf(table, setId, hours, now)) {
    for (const row of rows) addRow(totals, row[0], row);
  }
  return totals;
}

/** One flag's counts in the last `hours` hours, by the start of the hour. */
export async function readHourly(
  table: Table,
  setId: string,
  flag: string,
  hours: number,
  now: number,
): Promise<Map<number, Counts>> {
  const hourly = new Map<number, Counts>();
  for await (const { hour, rows } of shardsOf(table, setId, hours, now)) {
    const row = rows.find(([name]) => name === flag);
    if (row) addRow(hourly, hour, row);
  }
  return hourly;
}

export function noCounts(): Counts {
  return { yes: 0, no: 0, variants: new Map() };
}

export function addCounts(
  sum: Counts,
  { yes, no, variants }: { yes: number; no: number; variants: Iterable<[string, number]> },
): Counts {
  sum.yes = plus(sum.yes, yes);
  sum.no = plus(sum.no, no);
  for (const [name, count] of variants) sum.variants.set(name, plus(sum.variants.get(name) ?? 0, count));
  return sum;
}

async function* shardsOf(
  table: Table,
  setId: string,
  hours: number,
  now: number,
): AsyncGenerator<{ hour: number; rows: CountsRow[] }> {
  const range = { pk: usagePartition(setId), from: hourKey(now - (hours - 1) * HOUR_MS), to: `${hourKey(now)}#~` };
  for await (const item of table.query(range)) {
    yield { hour: Date.parse(`${item.sk.split('#')[1]}:00Z`), rows: await rowsOf<CountsRow>(table, item, now) };
  }
}

function rowOf(flag: Flag | undefined, { yes, no, variants }: Counts): CountsRow[] {
  if (!flag || flag.archived) return [];
  const names = new Set([flag, ...flag.strategies].flatMap((owner) => owner.variants.map(({ name }) => name)));
  const given = [...variants].filter(([name, count]) => count > 0 && names.has(name));
  return yes + no + given.length > 0 ? [[flag.name, yes, no, given]] : [];
}

function addRow<Key>(sums: Map<Key, Counts>, key: Key, [, yes, no, variants]: CountsRow): void {
  sums.set(key, addCounts(sums.get(key) ?? noCounts(), { yes, no, variants }));
}

function plus(a: number, b: number): number {
  return Math.min(a + b, Number.MAX_SAFE_INTEGER);
}

function startOfHour(time: number): number {
  return Math.floor(time / HOUR_MS) * HOUR_MS;
}

function hourKey(time: number): string {
  return `hour#${new Date(time).toISOString().slice(0, 13)}`;
}
