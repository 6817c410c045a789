import { hasConditions, rampedStrategies, rampOf, shareAt } from '../model/ramp.ts';
import type { Flag, Strategy } from '../model/schemas.ts';

// The console imports this file, so it imports nothing but types and other pure files. Ramps are in the short form.

interface Rollout {
  /** The share that the rollout gives now, if the flag is enabled. 0 if it has none yet; the largest if it has several. */
  percentage: number;
  /** A slider can set it without having to ask anything. */
  editable: boolean;
  /** Why not: setting it would end a ramp, or the flag has several rollouts, or it is archived. */
  obstacle?: 'ramp' | 'several' | 'archived';
}

export function takesPercentage(strategy: Strategy): boolean {
  return !strategy.disabled && shareAt(strategy, 0) !== undefined;
}

/**
 * The strategies that could be called the flag's rollout. One with a ramp goes first, then those for all users, then
 * those for some. A `default` with constraints is a targeting rule, such as "all staff", and no rollout.
 */
export function rolloutCandidates(flag: Pick<Flag, 'strategies'>): Strategy[] {
  const [ramped] = rampedStrategies(flag);
  if (ramped) return [ramped];
  const rollouts = flag.strategies.filter(takesPercentage);
  const forAll = rollouts.filter((strategy) => !hasConditions(strategy));
  return forAll.length > 0 ? forAll : rollouts.filter(({ name }) => name !== 'default');
}

export function rolloutOf(flag: Pick<Flag, 'strategies' | 'archived'>, now: number): Rollout {
  const candidates = rolloutCandidates(flag);
  const forAll = flag.strategies.filter((strategy) => takesPercentage(strategy) && !hasConditions(strategy));
  const percentage = [...candidates, ...forAll].reduce(
    (largest, strategy) => Math.max(largest, shareAt(strategy, now) ?? 0),
    0,
  );
  if (flag.archived) return { percentage, editable: false, obstacle: 'archived' };
  const { state = 'finished' } = rampOf(flag, now) ?? {};
  if (state !== 'finished') return { percentage, editable: false, obstacle: 'ramp' };
  return candidates.length > 1 ? { percentage, editable: false, obstacle: 'several' } : { percentage, editable: true };
}
