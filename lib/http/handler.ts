import middy from '@middy/core';
import { Refusal } from '../refusal.ts';
import { Call } from './call.ts';
import { GATEWAY_ERRORS } from './gateway-errors.ts';
import type { GatewayResult, Handler } from './gateway-event.ts';
import { HEADERS } from './headers.ts';
import { checkBodySize } from './input.ts';
import { access } from './middleware/access.ts';
import { cors, preflight } from './middleware/cors.ts';
import { errors } from './middleware/errors.ts';
import { etag } from './middleware/etag.ts';
import { logging } from './middleware/logging.ts';
import type { Reply } from './reply.ts';
import type { Route } from './route.ts';
import type { Services } from './services.ts';

const unknownRoute: Route = {
  ...preflight,
  async answer() {
    const { status, code, message } = GATEWAY_ERRORS.notFound;
    throw new Refusal(status, code, message);
  },
};

/** One Lambda's handler: its routes behind the middleware that all of them share. */
export function createHandler(routes: readonly Route[], services: Services): Handler {
  const byResource = new Map(routes.map((route) => [`${route.method} ${route.path}`, route]));
  for (const route of routes) if (route.method === 'GET') byResource.set(`HEAD ${route.path}`, route);
  const pipeline = middy<Call<Route>, Reply>({ timeoutEarlyInMillis: 0 })
    .use([errors, logging, cors, access, etag])
    .handler((call) => {
      checkBodySize(call.event);
      return call.route.answer(call);
    });

  return async (event) => {
    const route = event.httpMethod === 'OPTIONS' ? preflight : byResource.get(`${event.httpMethod} ${event.resource}`);
    const call = new Call(event, route ?? unknownRoute, services);
    // Middy's type asks for Lambda's context, which no middleware here reads.
    return resultOf(call, await pipeline(call, undefined as never));
  };
}

function resultOf(call: Call<Route>, reply: Reply): GatewayResult {
  const { replyHeaders: headers, revision, staleSeconds, stateAgeMs, route } = call;
  const { body, options } = reply;
  // Answers depend on keys, sets and toggles in headers: no shared cache may keep one, and a browser must revalidate.
  headers['Cache-Control'] = route.writes ? 'no-store' : 'private, no-cache';
  if (body !== '' || options.contentType) {
    headers['Content-Type'] = options.contentType ?? 'application/json';
    headers['X-Content-Type-Options'] = 'nosniff';
  }
  if (revision !== undefined) headers[HEADERS.revision] = String(revision);
  if (staleSeconds !== undefined) headers[HEADERS.stale] = String(staleSeconds);
  if (route.lookup && revision !== undefined) headers[HEADERS.stateAge] = String(stateAgeMs);
  return {
    statusCode: options.status ?? route.status ?? 200,
    headers: Object.assign(headers, options.headers),
    body: call.event.httpMethod === 'HEAD' ? '' : body,
  };
}
