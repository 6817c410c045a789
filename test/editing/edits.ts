import { compileSet, evaluate } from '../../lib/engine/index.ts';

export const F = '/api/admin/features/f';
export const START = Date.parse('2031-07-01T12:00:00Z');
export const LATER = '2031-07-02T12:00:00.000Z';
export const USERS = Array.from({ length: 200 }, (_, n) => `u${n}`);

export const staff = { name: 'userWithId', parameters: { userIds: 'ada' } };
export const flexible = (rollout: number, more = {}) => ({
  name: 'flexibleRollout',
  parameters: { rollout: `${rollout}`, groupId: 'g', stickiness: 'default', ...more },
});

/** The kinds of warning in an answer, from its plan or else from its header. */
export function codesOf({ body, headers }): string[] {
  if (body?.findings) return [...new Set<string>(body.findings.map(({ code }) => code))];
  return headers.get('x-warning-codes')?.split(', ') ?? [];
}

/** Who has a flag at an instant, by the engine on the stored state. */
export async function holders(set, now: number, name = 'f') {
  const compiled = compileSet((await set.stored()).content, 'UTC');
  return USERS.filter((userId) => evaluate(compiled, [compiled.get(name)], { context: { userId }, now })[0].on);
}
