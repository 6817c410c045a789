import type { VNode } from 'preact';
import type { ReachList, ShownImpact } from '../../editing/plan-schema.ts';
import { reachChangeText } from '../../editing/reach-wording.ts';
import { notify } from '../state/notices.ts';
import type { Tone } from '../ui/button.tsx';
import { ask, FormDialog } from '../ui/dialog.tsx';
import { usePaged } from '../ui/use-paged.tsx';
import { count, moment } from '../ui/wording.ts';
import { findingText } from './finding-words.ts';

const FLAGS_IN_A_NOTICE = 3;

export const NO_IMPACT: ShownImpact = { reach: [], omittedReach: 0, warnings: [], findings: [] };

/** Who has each flag before and after. It stands above the differences, where one quiet row can undo a kill. */
export function Reach({ reach, omittedReach }: ReachList): VNode {
  const [shown, more] = usePaged(reach, 6);
  return (
    <section class="reach" aria-label="Who has each flag">
      <h3>Who has each flag</h3>
      {reach.length + omittedReach === 0 && <p class="banner note">Nobody gains or loses a flag.</p>}
      {shown.map((change) => (
        <p key={change.name} class={change.widens || change.moves ? 'banner warning widens' : 'banner note'}>
          {reachChangeText(change, moment)}
        </p>
      ))}
      {more || (omittedReach > 0 && <small>And {count(omittedReach, 'more flag')}.</small>)}
    </section>
  );
}

export function Warnings({ findings, warnings }: Pick<ShownImpact, 'findings' | 'warnings'>): VNode | null {
  // After its findings, the list of warnings says how many there was no room for.
  const [shown, more] = usePaged([...findings.map(findingText), ...warnings.slice(findings.length)], 6);
  return shown.length === 0 ? null : (
    <section class="reach" aria-label="Warnings">
      <h3>Warnings</h3>
      {shown.map((text, index) => (
        <p key={index} class="banner warning">
          {text}
        </p>
      ))}
      {more}
    </section>
  );
}

export interface Question {
  title: string;
  /** The word on the button that goes ahead. */
  action: string;
  text?: string;
  tone?: Tone;
}

/** Says whether the user goes ahead, having read what a change would do. */
export async function askAboutImpact({ text, ...question }: Question, impact?: ShownImpact): Promise<boolean> {
  const answer = await ask<true>((close) => (
    <FormDialog {...question} onSubmit={() => close(true)} onClose={close}>
      {text && <p>{text}</p>}
      {impact && <Reach {...impact} />}
      {impact && <Warnings {...impact} />}
    </FormDialog>
  ));
  return answer === true;
}

export function codesOf(impact?: ShownImpact): string[] {
  return impact?.findings.map(({ code }) => code) ?? [];
}

/** Reports a change that was written, and who gained or lost a flag by it. */
export function notifyDone(text: string, { reach, omittedReach }: ReachList = NO_IMPACT, undo?: () => void): void {
  const lines = reach.slice(0, FLAGS_IN_A_NOTICE).map((change) => reachChangeText(change, moment));
  const rest = reach.length + omittedReach - lines.length;
  notify('done', text, { undo, details: rest > 0 ? [...lines, `And ${count(rest, 'more flag')}.`] : lines });
}
