import { planSchema } from '../../../lib/editing/plan-schema.ts';
import { historyQuerySchema, historySchema, readHistoryPage } from '../../../lib/history/history.ts';
import { type Route, setRoute } from '../../../lib/http/route.ts';
import { restoreFlag, restoreRequestSchema, restoreSet } from '../../../lib/transfer/restore.ts';
import { contentAt, dryRunQuery, forWriters, planEdit } from './planning.ts';

const getHistory = setRoute(
  {
    method: 'GET',
    path: '/api/admin/history',
    operation: 'getHistory',
    summary: 'List who changed what and when, in a set or in one flag, newest first',
    group: 'guidon',
    role: 'read',
    query: historyQuerySchema,
    response: historySchema,
  },
  ({ set, query }) => readHistoryPage(set.log, set.revision, query),
);

const restore = setRoute(
  {
    ...forWriters,
    method: 'POST',
    path: '/api/admin/restore',
    operation: 'restoreRevision',
    summary: 'Put a flag or the whole set back as it was at a revision, in a new commit',
    query: dryRunQuery,
    body: restoreRequestSchema,
    response: planSchema,
  },
  async ({ set, query: { dryRun }, body: { revision, flag } }) => {
    const past = await contentAt(set, revision);
    return planEdit(
      set,
      `restore ${flag === undefined ? 'the set' : 'a flag'} to revision ${revision}`,
      (draft, base, warn) => {
        if (flag === undefined) restoreSet(draft, past, set.record.name, warn);
        else restoreFlag(draft, base.content, past, flag, warn);
        return {};
      },
      { dryRun, lenient: true },
    );
  },
);

export const historyRoutes: readonly Route[] = [getHistory, restore];
