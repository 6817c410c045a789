import * as z from 'zod';
import { Refusal } from '../../refusal.ts';
import { DamagedItem } from '../../store/payload.ts';
import { unavailable } from '../../store/table.ts';
import type { Call } from '../call.ts';
import { Reply } from '../reply.ts';
import type { ErrorShape } from '../route.ts';
import type { Middleware } from './middleware.ts';

const problemSchema = z.object({ code: z.string(), message: z.string() }).meta({ title: 'Problem' });

/** For every route whose dialect has no error shape of its own. */
export const plainErrors: ErrorShape = {
  schema: problemSchema,
  render: ({ status, code, message }) => Reply.json({ code, message }, { status }),
};

/** Words a refusal in the route's dialect. Anything else is a fault of ours, of which the caller learns only the id. */
export const errors: Middleware = {
  onError(request) {
    const call = request.event;
    const refusal = refusalOf(request.error, call);
    if (refusal.status === 503) call.replyHeaders['Retry-After'] = '1';
    request.response = (call.route.errors ?? plainErrors).render(refusal, call);
  },
};

function refusalOf(error: unknown, call: Call): Refusal {
  if (error instanceof Refusal) return error;
  const seeLogs = `The logs have more under the request id ${call.event.requestContext.requestId}.`;
  if (error instanceof DamagedItem) return unavailable(`Stored data cannot be read. ${seeLogs}`);
  return new Refusal(500, 'internal_error', `Guidon failed to answer. ${seeLogs}`);
}
