import * as z from 'zod';
import { ByteBudget } from '../model/byte-budget.ts';
import type { SetEntities } from '../model/content.ts';
import { readHistory } from '../store/history.ts';
import type { ChangeLog } from '../store/log.ts';
import { changeListSchema } from './change-schema.ts';
import { describeChanges } from './changes.ts';

const ENTRY_BYTES = 128 * 1024;
const PAGE_BYTES = 1024 * 1024;

export const historyQuerySchema = z.strictObject({
  flag: z.string().optional(),
  /** The newest revision to show: the `next` of the page before. */
  from: z.coerce.number().int().min(0).optional(),
  limit: z.coerce.number().int().min(1).max(100).default(20),
});

const historyEntrySchema = changeListSchema.extend({
  revision: z.int(),
  at: z.string(),
  /** The name of the key that wrote. */
  actor: z.string(),
  by: z.object({ kind: z.string(), id: z.string(), name: z.string() }),
  reason: z.string().optional(),
  action: z.string(),
});

export const historySchema = z.object({
  /** Newest first. One flag's page can be empty and still have a `next`. */
  entries: z.array(historyEntrySchema),
  next: z.int().optional(),
});

export type HistoryEntry = z.output<typeof historyEntrySchema>;
export type History = z.output<typeof historySchema>;

export async function readHistoryPage(
  log: ChangeLog<SetEntities>,
  head: number,
  { flag, from = head, limit }: z.output<typeof historyQuerySchema>,
): Promise<History> {
  const only = flag === undefined ? undefined : ({ kind: 'flags', key: flag } as const);
  const page = await readHistory(log, { from: Math.min(from, head), limit, only });
  const room = new ByteBudget(PAGE_BYTES);
  const entries: HistoryEntry[] = [];
  for (const { revision, at, by, reason, action, transitions } of page.entries) {
    const entry = { revision, at, actor: by.name, by, reason, action, ...describeChanges(transitions, ENTRY_BYTES) };
    if (!room.admits(entry)) return { entries, next: revision };
    entries.push(entry);
  }
  return { entries, next: page.next };
}
