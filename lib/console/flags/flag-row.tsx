import type { VNode } from 'preact';
import type { AdminFlag } from '../../dialects/unleash/admin-flag.ts';
import { useSet } from '../state/set-store.ts';
import { besideRollout } from './audience.ts';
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
