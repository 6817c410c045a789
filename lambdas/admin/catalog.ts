import * as z from 'zod';
import { aliasesOf } from '../../lib/access/aliases.ts';
import { covers } from '../../lib/access/roles.ts';
import { visibleSets } from '../../lib/access/sets.ts';
import { aliasView, aliasViewSchema, setViewSchema } from '../../lib/access/views.ts';
import { type Route, route, setRoute } from '../../lib/http/route.ts';

const describeSets = route(
  {
    method: 'GET',
    path: '/api/admin/sets',
    operation: 'describeSets',
    summary: 'List the sets that the key covers, with their settings',
    group: 'guidon',
    role: 'read',
    response: z.object({ sets: z.array(setViewSchema) }),
  },
  ({ call }) => {
    const own = visibleSets(call.catalog, call.key).filter(({ name }) => covers(call.key, name));
    return {
      sets: own.map((set) => ({
        name: set.name,
        public: set.public,
        timeZone: set.timeZone,
        rolloutHash: set.rolloutHash,
      })),
    };
  },
);

const describeAliases = setRoute(
  {
    method: 'GET',
    path: '/api/admin/aliases',
    operation: 'describeAliases',
    summary: "List a set's aliases, expired ones too, with their links and pins",
    group: 'guidon',
    role: 'read',
    accepts: 'set',
    response: z.object({ aliases: z.array(aliasViewSchema) }),
  },
  ({ call, set }) => ({
    aliases: aliasesOf(call.catalog, set.record).map((alias) => aliasView(alias, set.content, call.baseUrl, call.now)),
  }),
);

export const catalogRoutes: readonly Route[] = [describeSets, describeAliases];
