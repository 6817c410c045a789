import type { VNode } from 'preact';
import type { AdminFlag } from '../../dialects/unleash/admin-flag.ts';
import { isStep } from '../../release/read-ramp.ts';
import { rolloutCandidates } from '../../release/read-rollout.ts';
import { kindOf } from '../editor/strategy-kinds.ts';
import { useSet } from '../state/set-store.ts';
import { count } from '../ui/wording.ts';
import { FlagMarks, FlagSwitch, RolloutSlider } from './controls.tsx';
import { tagText } from './search.ts';

const TAGS_SHOWN = 2;

export function FlagRow({ flag, tabIndex }: { flag: AdminFlag; tabIndex: number }): VNode {
  const { store } = useSet();
  return (
    <div class="flag-row">
      <div class="flag-name">
        <div>
          <a href={store.link(['flags', flag.name])} tabIndex={tabIndex} title={flag.name}>
            {flag.name}
          </a>
          <FlagMarks flag={flag} />
        </div>
        <p>{flag.description}</p>
      </div>
      <div class="flag-tags">
        {flag.tags.slice(0, TAGS_SHOWN).map((tag) => (
          <span class="tag" key={tagText(tag)}>
            {tagText(tag)}
          </span>
        ))}
        {flag.tags.length > TAGS_SHOWN && <span class="tag">+{flag.tags.length - TAGS_SHOWN}</span>}
      </div>
      <div class="flag-reach">
        <RolloutSlider flag={flag} tabIndex={tabIndex} />
        <small>{besideRollout(flag)}</small>
      </div>
      <FlagSwitch flag={flag} tabIndex={tabIndex} />
    </div>
  );
}

/** What the percentage alone does not say about who has the flag. */
export function besideRollout(flag: AdminFlag): string {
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
