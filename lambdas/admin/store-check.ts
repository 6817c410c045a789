import { covers } from '../../lib/access/roles.ts';
import { visibleSets } from '../../lib/access/sets.ts';
import { type Route, route } from '../../lib/http/route.ts';
import { checkStore, storeCheckQuerySchema, storeCheckSchema } from '../../lib/store/check-store.ts';

const checkLogs = route(
  {
    method: 'GET',
    path: '/api/admin/store/check',
    operation: 'checkStore',
    summary: 'Read every stored commit and checkpoint of the sets that the key covers, and list what is damaged',
    group: 'guidon',
    role: 'admin',
    query: storeCheckQuerySchema,
    response: storeCheckSchema,
  },
  ({ call, query }) => {
    const sets = visibleSets(call.catalog, call.key).filter(({ name }) => covers(call.key, name));
    return checkStore(call.services.store, { hasCatalog: covers(call.key, '*'), sets }, query);
  },
);

export const storeCheckRoutes: readonly Route[] = [checkLogs];
