import type { VNode } from 'preact';
import type { ReachList } from '../../editing/plan-schema.ts';
import { reachChangeText } from '../../editing/reach-wording.ts';
import { usePaged } from '../ui/use-paged.tsx';
import { count } from '../ui/wording.ts';

/** Who has each flag before and after. It stands above the differences, where one quiet row can undo a kill. */
export function Reach({ reach, omittedReach }: ReachList): VNode {
  const [shown, more] = usePaged(reach, 6);
  return (
    <section class="reach" aria-label="Who has each flag">
      <h3>Who has each flag</h3>
      {reach.length + omittedReach === 0 && <p class="banner note">Nobody gains or loses a flag now.</p>}
      {shown.map((change) => (
        <p key={change.name} class={change.widens ? 'banner warning widens' : 'banner note'}>
          {reachChangeText(change)}
        </p>
      ))}
      {more || (omittedReach > 0 && <small>And {count(omittedReach, 'more flag')}.</small>)}
    </section>
  );
}
