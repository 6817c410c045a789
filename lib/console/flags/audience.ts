import { hasConditions, shareAt } from '../../model/ramp.ts';
import type { Flag, Strategy } from '../../model/schemas.ts';
import { rolloutCandidates, rolloutOf } from '../../rollouts/read-rollout.ts';
import { kindOf } from '../editor/strategy-kinds.ts';
import { count } from '../ui/wording.ts';

export function admitsAll(strategy: Strategy, now: number): boolean {
  return !strategy.disabled && shareAt(strategy, now) === 100 && !hasConditions(strategy);
}

/** Only rules let users in, so a percentage would be a new way in for users whom they keep out. */
export function isOnlyTargeted(flag: Flag): boolean {
  return rolloutCandidates(flag).length === 0 && flag.strategies.some(({ disabled }) => !disabled);
}

/** Who has the flag while it is on, such as "everybody" or "10% of a group". */
export function audienceText(flag: Flag, now: number): string {
  const { percentage } = rolloutOf(flag, now);
  const parent = flag.dependencies.length > 0 ? ', if its parent allows' : '';
  if (isOnlyTargeted(flag)) return `those whom its rules let in${parent}`;
  const isNarrowed = rolloutCandidates(flag).some(hasConditions);
  if (flag.strategies.some((strategy) => admitsAll(strategy, now))) return `everybody${parent}`;
  const beside = besideRollout(flag);
  return isNarrowed ? `${percentage}% ${beside}` : `${percentage}% of users${beside && `, ${beside}`}`;
}

/** What the percentage alone does not say about who has the flag. */
export function besideRollout(flag: Flag): string {
  const rollouts = rolloutCandidates(flag);
  const [rollout] = rollouts;
  const others = flag.strategies.filter((each) => !each.disabled && each !== rollout);
  const [other] = others;
  const isNarrowed = rollout && hasConditions(rollout);
  const isNamed = other && others.length === 1 && other.name !== 'default' && !isNarrowed;
  const rules = `plus ${count(others.length, 'rule')}${isNamed ? `: ${kindOf(other.name).label.toLowerCase()}` : ''}`;
  return [
    isNarrowed && 'of a group',
    other && (others.some((each) => admitsAll(each, Date.now())) ? 'plus a rule for everybody' : rules),
    flag.dependencies.length > 0 && 'if its parent allows',
  ]
    .filter(Boolean)
    .join(', ');
}
