import * as z from 'zod';
import { placeShape } from '../../http/middleware/errors.ts';
import { Reply } from '../../http/reply.ts';
import type { ErrorShape } from '../../http/route.ts';
import type { RefusalStatus } from '../../refusal.ts';

/** Unleash's tools tell errors apart by these names. */
const NAMES: Record<RefusalStatus, string> = {
  400: 'BadDataError',
  401: 'AuthenticationRequired',
  403: 'PermissionError',
  404: 'NotFoundError',
  409: 'ConflictError',
  413: 'ContentTooLarge',
  500: 'UnknownError',
  503: 'ServiceUnavailableError',
};

const errorSchema = z
  .object({
    id: z.string(),
    name: z.string(),
    code: z.string(),
    message: z.string(),
    ...placeShape,
    details: z.array(z.object({ message: z.string() })),
  })
  .meta({ title: 'UnleashError' });

/** Unleash's error, with our stable `code` beside it. Its `id` is the request's, by which the logs are searched. */
export const unleashErrors: ErrorShape = {
  schema: errorSchema,
  render({ status, code, message, subject, path }, call) {
    const id = call.event.requestContext.requestId;
    const name = code === 'name_taken' ? 'NameExistsError' : NAMES[status];
    return Reply.json({ id, name, code, message, subject, path, details: [{ message }] }, { status });
  },
};
