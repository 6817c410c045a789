import * as z from 'zod';
import { subjectSchema } from '../../model/subject-schema.ts';
import { Refusal } from '../../refusal.ts';
import { DamagedItem, remedyFor } from '../../store/damage.ts';
import { unavailable } from '../../store/table.ts';
import type { Call } from '../call.ts';
import { Reply } from '../reply.ts';
import type { ErrorShape } from '../route.ts';
import type { Middleware } from './middleware.ts';

/** What a refusal is about, where it is about one thing. Every dialect's errors have these beside their own fields. */
export const placeShape = { subject: subjectSchema.meta({ title: 'Subject' }).optional(), path: z.string().optional() };

const problemSchema = z.object({ code: z.string(), message: z.string(), ...placeShape }).meta({ title: 'Problem' });

/** For every route whose dialect has no error shape of its own. */
export const plainErrors: ErrorShape = {
  schema: problemSchema,
  render: ({ status, code, message, subject, path }) => Reply.json({ code, message, subject, path }, { status }),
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
  if (error instanceof DamagedItem) return unavailable(describeDamage(error));
  return new Refusal(500, 'internal_error', `Guidon failed to answer. ${seeLogs}`);
}

/** A damaged catalog admits nobody, not even to the check of the store, so its remedy is given here. */
function describeDamage(damage: DamagedItem): string {
  const isCatalog = damage.pk.endsWith('#catalog');
  const commit = `commit ${Number(damage.sk)} of the ${isCatalog ? 'catalog' : 'set'}`;
  const remedy = isCatalog || damage.kind === 'later_format' ? remedyFor(damage) : 'Run guidon doctor --store.';
  return `Stored data cannot be read: ${commit} ${damage.problem}. ${remedy}`;
}
