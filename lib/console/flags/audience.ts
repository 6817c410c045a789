import type { Flag, Strategy } from '../../model/schemas.ts';
import { kindOf } from '../editor/strategy-kinds.ts';
import { isStep, percentageIn, rampOf } from '../release/long-ramp.ts';
import { rolloutCandidates, rolloutOf } from '../release/long-rollout.ts';
import { count } from '../ui/wording.ts';

export function admitsAll(strategy: Strategy): boolean {
  const { disabled, constraints, segments } = strategy;
  return !disabled && percentageIn(strategy) === 100 && constraints.length + segments.length === 0;
}

/** Only rules let users in, so a percentage would be a new way in for users whom they keep out. */
export function isOnlyTargeted(flag: Flag): boolean {
  return !rampOf(flag, 0) && rolloutCandidates(flag).length === 0 && flag.strategies.some(({ disabled }) => !disabled);
}

/** Who has the flag while it is on, such as "everybody" or "10% of a group". */
export function audienceText(flag: Flag, now: number): string {
  const { percentage } = rolloutOf(flag, now);
  const parent = flag.dependencies.length > 0 ? ', if its parent allows' : '';
  if (isOnlyTargeted(flag)) return `those whom its rules let in${parent}`;
  const isNarrowed = rolloutCandidates(flag).some(
    ({ constraints, segments }) => constraints.length + segments.length > 0,
  );
  if (percentage === 100 && !isNarrowed) return `everybody${parent}`;
  const beside = besideRollout(flag);
  return isNarrowed ? `${percentage}% ${beside}` : `${percentage}% of users${beside && `, ${beside}`}`;
}

/** What the percentage alone does not say about who has the flag. */
export function besideRollout(flag: Flag): string {
  const rollouts = rolloutCandidates(flag);
  const [rollout] = rollouts;
  const others = flag.strategies.filter((each) => !each.disabled && each !== rollout && !isStep(each));
  const [other] = others;
  const isNarrowed = rollout && rollout.constraints.length + rollout.segments.length > 0;
  const isNamed = other && others.length === 1 && other.name !== 'default' && !isNarrowed;
  return [
    isNarrowed && 'of a group',
    other && `plus ${count(others.length, 'rule')}${isNamed ? `: ${kindOf(other.name).label.toLowerCase()}` : ''}`,
    flag.dependencies.length > 0 && 'if its parent allows',
  ]
    .filter(Boolean)
    .join(', ');
}
