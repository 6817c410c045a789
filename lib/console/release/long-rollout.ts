import type { Flag, Strategy } from '../../model/schemas.ts';
import { percentageIn, rampOf } from './long-ramp.ts';

// The console imports this file, so it imports nothing but types and other pure files.

interface Rollout {
  /** What the rollout gives now, if the flag is enabled. 0 if it has none yet; the largest if it has several. */
  percentage: number;
  /** A slider can set it without having to ask anything. */
  editable: boolean;
  /** Why not: setting it would end a ramp, or the flag has several rollouts, or it is archived. */
  obstacle?: 'ramp' | 'several' | 'archived';
}

/**
 * The strategies that could be called the flag's rollout. Those for all users go before those for some. A `default`
 * with constraints is a targeting rule, such as "all staff", and no rollout.
 */
export function rolloutCandidates({ strategies }: Pick<Flag, 'strategies'>): Strategy[] {
  const rollouts = strategies.filter((strategy) => !strategy.disabled && percentageIn(strategy) !== undefined);
  const forAll = rollouts.filter(({ constraints, segments }) => constraints.length + segments.length === 0);
  return forAll.length > 0 ? forAll : rollouts.filter(({ name }) => name !== 'default');
}

export function rolloutOf(flag: Pick<Flag, 'strategies' | 'archived'>, now: number): Rollout {
  const ramp = rampOf(flag, now);
  const candidates = ramp ? [] : rolloutCandidates(flag);
  const percentage = ramp?.percentage ?? Math.max(0, ...candidates.map((strategy) => percentageIn(strategy) ?? 0));
  if (flag.archived) return { percentage, editable: false, obstacle: 'archived' };
  if (ramp && ramp.state !== 'finished') return { percentage, editable: false, obstacle: 'ramp' };
  return candidates.length > 1 ? { percentage, editable: false, obstacle: 'several' } : { percentage, editable: true };
}
