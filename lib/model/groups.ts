import type { Flag, Strategy } from './schemas.ts';

const GROUPED = ['flexibleRollout', 'gradualRolloutUserId', 'gradualRolloutSessionId'];

function lacksGroup({ name, parameters: { groupId } }: Strategy): boolean {
  return GROUPED.includes(name) && (groupId === undefined || groupId === null);
}

/**
 * Gives new Unleash rollouts the flag's name as their group, as Unleash's server does. Rollouts with no group all reach
 * the same users first. A flag that is stored with one stays so, or its users would change places.
 */
export function withNewGroups(flag: Flag, old: Flag | undefined): Flag {
  if (!flag.strategies.some(lacksGroup) || old?.strategies.some(lacksGroup)) return flag;
  const strategies = flag.strategies.map((strategy) =>
    lacksGroup(strategy) ? { ...strategy, parameters: { ...strategy.parameters, groupId: flag.name } } : strategy,
  );
  return { ...flag, strategies };
}
