import * as z from 'zod';
import { compareNames, liveFlags, type SetContent } from '../model/content.ts';
import type { Table } from '../store/table.ts';
import { addCounts, type Counts, lastHours, noCounts, readHourly, readLastSeen, readTotals } from './counts.ts';

const count = z.int().min(0);
const period = { hours: z.int(), from: z.iso.datetime() };
const totalsSchema = z.object({ name: z.string(), yes: count, no: count, lastSeenAt: z.iso.datetime().nullable() });
const countsSchema = z.object({ yes: count, no: count, variants: z.array(z.object({ name: z.string(), count })) });

export const setUsageSchema = z.object({ ...period, flags: z.array(totalsSchema) }).meta({ title: 'SetUsage' });

export const flagUsageSchema = z
  .object({
    ...period,
    ...totalsSchema.shape,
    ...countsSchema.shape,
    byHour: z.array(z.object({ hour: z.iso.datetime(), ...countsSchema.shape })),
  })
  .meta({ title: 'FlagUsage' });

type SetUsage = z.output<typeof setUsageSchema>;
export type FlagUsage = z.output<typeof flagUsageSchema>;

/** The last `hours` hours of one set, the one in progress included. */
interface Period {
  setId: string;
  hours: number;
  now: number;
}

/** A flag may have thousands of variants, and a week of them would not fit in one answer. */
const VARIANTS_AN_HOUR = 100;
const VARIANT_NAMES_AN_HOUR = 4000;

/** Every live flag, used or not. */
export async function setUsage(table: Table, { setId, hours, now }: Period, content: SetContent): Promise<SetUsage> {
  const [totals, seen] = await Promise.all([readTotals(table, setId, hours, now), readLastSeen(table, setId, now)]);
  const flags = liveFlags(content).map(({ name }) => {
    const { yes = 0, no = 0 } = totals.get(name) ?? {};
    return { name, yes, no, lastSeenAt: seen.get(name) ?? null };
  });
  return { ...periodView(hours, now), flags };
}

/** Every hour of the period, quiet ones too, so that a chart needs no filling in. */
export async function flagUsage(table: Table, { setId, hours, now }: Period, name: string): Promise<FlagUsage> {
  const [hourly, seen] = await Promise.all([
    readHourly(table, setId, name, hours, now),
    readLastSeen(table, setId, now),
  ]);
  const total = countsView([...hourly.values()].reduce(addCounts, noCounts()));
  const shown = mostGiven(total.variants);
  const byHour = lastHours(hours, now).map((hour) => {
    const { yes, no, variants } = countsView(hourly.get(hour) ?? noCounts());
    return { hour: new Date(hour).toISOString(), yes, no, variants: variants.filter((each) => shown.has(each.name)) };
  });
  return { ...periodView(hours, now), name, ...total, lastSeenAt: seen.get(name) ?? null, byHour };
}

function mostGiven(variants: FlagUsage['variants']): Set<string> {
  let room = VARIANT_NAMES_AN_HOUR;
  const names = new Set<string>();
  for (const { name } of variants.toSorted((a, b) => b.count - a.count).slice(0, VARIANTS_AN_HOUR)) {
    room -= name.length;
    if (room >= 0) names.add(name);
  }
  return names;
}

function periodView(hours: number, now: number): Pick<SetUsage, 'hours' | 'from'> {
  return { hours, from: new Date(Math.min(...lastHours(hours, now))).toISOString() };
}

function countsView({ yes, no, variants }: Counts): z.output<typeof countsSchema> {
  const listed = [...variants].map(([name, count]) => ({ name, count }));
  return { yes, no, variants: listed.sort((a, b) => compareNames(a.name, b.name)) };
}
