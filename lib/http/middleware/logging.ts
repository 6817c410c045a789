import { Refusal } from '../../refusal.ts';
import type { Call } from '../call.ts';
import type { Middleware } from './middleware.ts';

/** In an outage every answer is stale, and one line a second is enough for the alarm. */
let lastStaleSecond: number | undefined;

/**
 * Logs writes, stale answers and failures; the gateway's access log has the rest. It logs a route's template and never
 * its path, query or headers, which hold keys, alias links and user ids.
 */
export const logging: Middleware = {
  after({ event: call }) {
    const { logger } = call.services;
    const second = Math.floor(call.now / 1000);
    if (call.staleSeconds !== undefined && second !== lastStaleSecond) {
      lastStaleSecond = second;
      logger.warn('Stale answer', fieldsOf(call));
    }
    if (call.route.writes) logger.info('Write', { ...fieldsOf(call), actor: call.admission.key?.name });
  },
  onError({ event: call, error }) {
    if (error instanceof Refusal && error.status < 500) return;
    call.services.logger.error('Request failed', { ...fieldsOf(call), error });
  },
};

function fieldsOf({ event, route, admission, revision, staleSeconds }: Call): Record<string, unknown> {
  const { requestId } = event.requestContext;
  return { requestId, route: `${route.method} ${route.path}`, set: admission.set?.name, revision, staleSeconds };
}
