import { unleashErrors } from '../../lib/dialects/unleash/errors.ts';
import {
  frontendQuerySchema,
  frontendRequestSchema,
  frontendSchema,
  frontendToggles,
  parseProperties,
} from '../../lib/dialects/unleash/frontend.ts';
import type { Context } from '../../lib/engine/index.ts';
import type { Call } from '../../lib/http/call.ts';
import { HEADERS } from '../../lib/http/headers.ts';
import type { OpenSet } from '../../lib/http/open-set.ts';
import type { Reply } from '../../lib/http/reply.ts';
import { type Route, setRoute } from '../../lib/http/route.ts';
import { verdictsFor } from '../verdicts.ts';

const frontend = {
  path: '/api/frontend',
  group: 'unleash',
  role: 'evaluate',
  lookup: true,
  headers: [HEADERS.toggles],
  response: frontendSchema,
  errors: unleashErrors,
} as const;

async function togglesFor(call: Call, set: OpenSet, given: Context): Promise<Reply> {
  const context = { ...given, remoteAddress: given.remoteAddress || call.event.requestContext.identity.sourceIp };
  const verdicts = await verdictsFor(call, set, { context });
  return frontendToggles.reply(set.compiled, verdicts);
}

const byQuery = setRoute(
  {
    ...frontend,
    method: 'GET',
    operation: 'getFrontendToggles',
    summary: 'List the flags that are on for the context in the query, which may hold properties[name]=value',
    query: frontendQuerySchema,
  },
  ({ call, set, query }) =>
    togglesFor(call, set, { ...query, properties: parseProperties(call.event.multiValueQueryStringParameters) }),
);

const byBody = setRoute(
  {
    ...frontend,
    method: 'POST',
    operation: 'postFrontendToggles',
    summary: 'List the flags that are on for the context in the body',
    body: frontendRequestSchema,
    takesContext: true,
  },
  ({ call, set, body }) => togglesFor(call, set, body?.context ?? {}),
);

export const frontendRoutes: readonly Route[] = [byQuery, byBody];
