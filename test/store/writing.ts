import { createHash } from 'node:crypto';
import { flagSchema } from '../../lib/model/schemas.ts';
import { systemActor } from '../../lib/store/log.ts';

export const flag = (name: string, description = '') => flagSchema.parse({ name, description });

export const put = (replica, name: string, description = '') =>
  replica.write({
    by: systemActor('test'),
    action: 'put',
    edit: (draft) => void draft.flags.set(name, flag(name, description)),
  });

/** Adds one to a count that is kept in a flag's description: a lost or doubled commit shows in the total. */
export const increment = (replica) =>
  replica.write({
    by: systemActor('test'),
    action: 'increment',
    edit: (draft) => void draft.flags.set('count', flag('count', String(countOf(draft) + 1))),
  });

export const countOf = (content) => Number(content.flags.get('count')?.description ?? 0);

/** Text that hardly compresses, the same for the same seed. */
export function noise(length: number, seed: string) {
  const bytes = createHash('shake256', { outputLength: length }).update(seed).digest();
  return bytes.toString('base64').slice(0, length);
}
