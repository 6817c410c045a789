import * as z from 'zod';
import type { SetRecord } from './catalog.ts';
import { checkLog, logProblemSchema, type Position, STAGES, START } from './check-log.ts';
import type { Store } from './store.ts';

/** A page ends at the first of these, or at the caller's limit, well within what a Lambda may take and answer. */
const PAGE = { ms: 5000, length: 64 * 1024 * 1024, problems: 200 };

/** A stage, a revision and the set's name, which is empty for the catalog. */
const CURSOR = new RegExp(`^(${STAGES.join('|')})\\.(\\d{1,12})\\.(.*)$`);

export const storeCheckQuerySchema = z.strictObject({
  from: z.string().regex(CURSOR, 'must be the "next" of the page before').optional(),
  /** How many items a page reads at most. */
  limit: z.coerce.number().int().min(1).max(10_000).default(10_000),
});

export const storeCheckSchema = z.object({
  /** How many logs this page finished, and how many commits and checkpoints it read. */
  logs: z.int(),
  items: z.int(),
  /** One without `set` is in the catalog. */
  problems: z.array(logProblemSchema.extend({ set: z.string().optional() })),
  next: z.string().optional(),
});

export type StoreCheck = z.output<typeof storeCheckSchema>;

interface Scope {
  hasCatalog: boolean;
  /** Sorted by name. */
  sets: readonly SetRecord[];
}

/** One page of a check of the catalog's log and then of each set's. */
export async function checkStore(
  store: Store,
  { hasCatalog, sets }: Scope,
  { from = '', limit }: z.output<typeof storeCheckQuerySchema>,
): Promise<StoreCheck> {
  const [, stage, revision, firstName = ''] = CURSOR.exec(from) ?? [];
  const resumed = { stage: STAGES.find((each) => each === stage) ?? START.stage, revision: Number(revision) || 1 };
  const logs = [...(hasCatalog ? [{ name: '', id: undefined }] : []), ...sets].filter(({ name }) => name >= firstName);
  const page: StoreCheck = { logs: 0, items: 0, problems: [] };
  const endAt = performance.now() + PAGE.ms;
  let length = 0;
  const isFull = (): boolean =>
    page.items >= limit || length >= PAGE.length || page.problems.length >= PAGE.problems || performance.now() > endAt;
  const endedAt = (name: string, at: Position): StoreCheck => ({ ...page, next: `${at.stage}.${at.revision}.${name}` });

  for (const { name, id } of logs) {
    const start = name === firstName ? resumed : START;
    if (page.logs > 0 && isFull()) return endedAt(name, start);
    const steps = id === undefined ? checkLog(store.catalog.log, start) : checkLog(store.set(id).log, start);
    for await (const step of steps) {
      page.problems.push(...step.problems.map((problem) => ({ set: name || undefined, ...problem })));
      if (step.length !== undefined) page.items += 1;
      length += step.length ?? 0;
      if (step.next && isFull()) return endedAt(name, step.next);
    }
    page.logs += 1;
  }
  return page;
}
