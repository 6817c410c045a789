import * as z from 'zod';
import { eventPageSchema, eventQuerySchema, readEvents } from '../../../lib/dialects/unleash/events.ts';
import { type Route, setRoute } from '../../../lib/http/route.ts';
import { parse } from '../../../lib/model/parse.ts';
import { nameSchema } from '../../../lib/model/schemas.ts';
import { reading } from './contract.ts';

const listEvents = setRoute(
  {
    ...reading,
    path: '/api/admin/events',
    operation: 'listEvents',
    summary: "List the set's changes, newest first",
    query: eventQuerySchema,
    response: eventPageSchema,
  },
  ({ set, query }) => readEvents(set.log, { ...query, head: set.revision }),
);

const listFeatureEvents = setRoute(
  {
    ...reading,
    path: '/api/admin/events/{name}',
    operation: 'listFlagEvents',
    summary: "List a flag's changes, newest first",
    query: eventQuerySchema,
    response: eventPageSchema.extend({ toggleName: z.string() }),
  },
  async ({ call, set, query }) => {
    const flag = parse(nameSchema, call.param('name'), 'flag name');
    return { ...(await readEvents(set.log, { ...query, head: set.revision, flag })), toggleName: flag };
  },
);

export const eventRoutes: readonly Route[] = [listEvents, listFeatureEvents];
