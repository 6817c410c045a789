import { createHash, randomUUID } from 'node:crypto';
import { flagSchema } from '../../lib/model/schemas.ts';
import { sortKey, systemActor } from '../../lib/store/log.ts';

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

/** A commit as the table holds it, for a test to put there itself. */
export const commitItem = (log: string, revision: number, changes: object[], more = {}) => ({
  pk: `log#${log}`,
  sk: sortKey(revision),
  format: 1,
  id: randomUUID(),
  at: '2026-01-01T00:00:00.000Z',
  actor: 'test',
  action: 'put',
  data: JSON.stringify(changes),
  ...more,
});

export const putChange = (name: string, description = '') => ({
  kind: 'flags',
  key: name,
  value: flag(name, description),
});

export async function itemsOf(table, pk: string) {
  const items = [];
  for await (const item of table.query({ pk })) items.push(item);
  return items;
}

/** Text that hardly compresses, the same for the same seed. */
export function noise(length: number, seed: string) {
  const bytes = createHash('shake256', { outputLength: length }).update(seed).digest();
  return bytes.toString('base64').slice(0, length);
}
