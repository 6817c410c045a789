import * as z from 'zod';
import { openApiDocument } from '../../lib/http/openapi.ts';
import { type Route, route } from '../../lib/http/route.ts';
import { jsonObjectSchema } from '../../lib/model/schemas.ts';

export const health = route(
  {
    method: 'GET',
    path: '/health',
    operation: 'getHealth',
    summary: 'Say whether this instance can answer, and whether DynamoDB confirms its state',
    group: 'guidon',
    role: 'none',
    lookup: true,
    response: z.object({ status: z.enum(['ok', 'stale']) }),
  },
  async ({ call }) => {
    await call.read(call.services.store.catalog);
    return { status: call.staleSeconds === undefined ? 'ok' : 'stale' } as const;
  },
);

/** It takes the routes as a function, because it is one of them. */
export function openApi(routes: () => readonly Route[]): Route {
  let document: ReturnType<typeof openApiDocument> | undefined;
  return route(
    {
      method: 'GET',
      path: '/openapi.json',
      operation: 'getOpenApi',
      summary: 'Describe every route in OpenAPI 3',
      group: 'guidon',
      role: 'none',
      response: jsonObjectSchema,
    },
    ({ call }) => {
      document ??= openApiDocument(routes(), '/');
      return { ...document, servers: [{ url: call.baseUrl }] };
    },
  );
}
