import * as z from 'zod';
import { type Route, setRoute } from '../../lib/http/route.ts';
import { flagNotFound } from '../../lib/model/content.ts';
import { HOURS_KEPT } from '../../lib/usage/counts.ts';
import { flagUsage, flagUsageSchema, setUsage, setUsageSchema } from '../../lib/usage/views.ts';

const error = `must be a whole number from 1 to ${HOURS_KEPT}`;
const hours = z.coerce.number({ error }).int({ error }).min(1, { error }).max(HOURS_KEPT, { error }).default(24);

const aboutUsage = { method: 'GET', group: 'guidon', role: 'read', query: z.object({ hours }) } as const;

const getSetUsage = setRoute(
  {
    ...aboutUsage,
    path: '/api/admin/usage',
    operation: 'getSetUsage',
    summary: 'Total what SDKs reported of each flag, and say when each was last seen',
    response: setUsageSchema,
  },
  ({ call, set, query }) =>
    setUsage(call.services.store.table, { setId: set.record.id, hours: query.hours, now: call.now }, set.content),
);

const getFlagUsage = setRoute(
  {
    ...aboutUsage,
    path: '/api/admin/usage/{name}',
    operation: 'getFlagUsage',
    summary: 'Show what SDKs reported of one flag and its variants, hour by hour',
    response: flagUsageSchema,
  },
  ({ call, set, query }) => {
    const name = call.param('name');
    if (!set.content.flags.has(name)) throw flagNotFound(name);
    return flagUsage(call.services.store.table, { setId: set.record.id, hours: query.hours, now: call.now }, name);
  },
);

export const usageRoutes: readonly Route[] = [getSetUsage, getFlagUsage];
