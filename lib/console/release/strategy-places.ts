import { expandStrategy } from '../../model/ramp-forms.ts';
import type { Strategy } from '../../model/schemas.ts';

/**
 * Where each strategy stands, from 0, when every step of a ramp counts as one. The rollout routes and the history
 * count so, and the editor numbers its strategies to match.
 */
export function placesOf(strategies: Strategy[]): Map<Strategy, number> {
  const owners = strategies.flatMap((strategy) => expandStrategy(strategy).map(() => strategy));
  return new Map(strategies.map((strategy) => [strategy, owners.indexOf(strategy)]));
}
