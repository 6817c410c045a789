import { Refusal } from '../../refusal.ts';
import type { Call } from '../call.ts';
import type { Middleware } from './middleware.ts';

/**
 * Logs writes, stale answers, refused keys and failures; the gateway's access log has the rest. It logs a route's
 * template and never its path, query or headers, which hold keys, alias links and user ids.
 */
export const logging: Middleware = {
  after({ event: call }) {
    const { logger, boundedLog } = call.services;
    if (call.staleSeconds !== undefined) boundedLog.warn('Stale answer', () => fieldsOf(call));
    if (call.route.writes) logger.info('Write', { ...fieldsOf(call), actor: call.admission.key?.name });
  },
  onError({ event: call, error }) {
    const { logger, boundedLog } = call.services;
    if (!(error instanceof Refusal) || error.status >= 500) {
      logger.error('Request failed', { ...fieldsOf(call), error });
    } else if (error.code === 'invalid_key' || error.code === 'role_too_low') {
      boundedLog.warn('Key refused', () => ({ ...fieldsOf(call), code: error.code }));
    }
  },
};

function fieldsOf({ event, route, admission, revision, staleSeconds }: Call): Record<string, unknown> {
  const { requestId } = event.requestContext;
  return { requestId, route: `${route.method} ${route.path}`, set: admission.set?.name, revision, staleSeconds };
}
