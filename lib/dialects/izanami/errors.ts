import * as z from 'zod';
import { placeShape } from '../../http/middleware/errors.ts';
import { Reply } from '../../http/reply.ts';
import type { ErrorShape } from '../../http/route.ts';
import { quote, Refusal } from '../../refusal.ts';

type Kind = 'feature' | 'global script';

/** A refusal that Izanami's clients know by a key, with the id as its argument. */
class KeyedRefusal extends Refusal {
  constructor(
    readonly key: string,
    readonly id: string,
    ...refusal: ConstructorParameters<typeof Refusal>
  ) {
    super(...refusal);
  }
}

export function idTaken(kind: Kind, id: string, isArchived = false): Refusal {
  const state = isArchived ? 'exists, archived. Revive it' : 'exists. Update it';
  const message = `The ${kind} ${quote(id)} ${state}, or choose another id.`;
  return new KeyedRefusal('error.data.exists', id, 400, 'name_taken', message);
}

export function idMissing(kind: Kind, id: string): Refusal {
  const code = kind === 'feature' ? 'flag_not_found' : 'script_not_found';
  return new KeyedRefusal('error.data.missing', id, 404, code, `There is no ${kind} ${quote(id)}.`);
}

export const errorListSchema = z.object({
  errors: z.array(z.object({ message: z.string(), args: z.array(z.string()) })),
  fieldErrors: z.object({}),
});

/** Izanami's error, with our stable `code` and our `message` beside it. */
export const izanamiErrors: ErrorShape = {
  schema: errorListSchema
    .extend({ code: z.string(), message: z.string(), ...placeShape })
    .meta({ title: 'IzanamiError' }),
  render(refusal) {
    const { status, code, message, subject, path } = refusal;
    const error =
      refusal instanceof KeyedRefusal ? { message: refusal.key, args: [refusal.id] } : { message, args: [] };
    return Reply.json({ errors: [error], fieldErrors: {}, code, message, subject, path }, { status });
  },
};
