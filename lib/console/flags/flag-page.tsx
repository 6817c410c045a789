import type { VNode } from 'preact';
import type { AdminFlag } from '../../dialects/unleash/admin-flag.ts';
import { UsageCard } from '../charts/usage.tsx';
import { FlagEditor } from '../editor/flag-editor.tsx';
import { HistoryList } from '../release/history.tsx';
import { notifyDone, type Question } from '../release/impact.tsx';
import { RampCard } from '../release/ramp.tsx';
import { go } from '../state/address.ts';
import { useCell } from '../state/cell.ts';
import { can } from '../state/session.ts';
import { useSet } from '../state/set-store.ts';
import { Button } from '../ui/button.tsx';
import { Empty, Mark, Page } from '../ui/layout.tsx';
import { count } from '../ui/wording.ts';
import { draftKey, flagDrafts } from '../writing/drafts.ts';
import { flagSubject } from '../writing/subjects.ts';
import { useMistakes } from '../writing/use-mistakes.ts';
import { writeFlag } from './actions.ts';
import { besideRollout } from './audience.ts';
import { FlagMarks, FlagSwitch, RolloutSlider } from './controls.tsx';
import { WhileOff } from './while-off.tsx';

const TABS = new Map<string, { label: string; View(props: { flag: AdminFlag }): VNode }>([
  ['rules', { label: 'Rules', View: FlagEditor }],
  ['ramp', { label: 'Ramp', View: RampCard }],
  ['usage', { label: 'Usage', View: UsageCard }],
  ['history', { label: 'History', View: ({ flag }) => <HistoryList flag={flag.name} /> }],
]);

export function FlagPage({ name, tab = 'rules' }: { name: string; tab?: string }): VNode {
  const { store, flags } = useSet();
  const flag = flags.get(name);
  const View = TABS.get(tab)?.View ?? FlagEditor;
  return (
    <Page
      title={name}
      about={flag?.description}
      back={[store.link(['flags']), 'Flags']}
      actions={flag && <Actions flag={flag} />}
    >
      {flag ? (
        <>
          <Status flag={flag} />
          {flag.portableReason && <p class="banner note">Not portable: {flag.portableReason}</p>}
          <nav class="tabs" aria-label="Flag">
            {[...TABS].map(([word, { label }]) => (
              <a key={word} href={store.link(['flags', name, word])} aria-current={word === tab ? 'page' : undefined}>
                {label}
              </a>
            ))}
          </nav>
          <View flag={flag} />
        </>
      ) : (
        <Empty
          title="There is no live flag of this name"
          about="It may have been archived or removed."
          actions={
            <a class="button" href={store.link(['history'], { flag: name })}>
              See its history
            </a>
          }
        />
      )}
    </Page>
  );
}

function Status({ flag }: { flag: AdminFlag }): VNode {
  const hasDraft = useCell(flagDrafts).has(draftKey(useSet().store, flagSubject(flag.name)));
  const mistakes = useMistakes(flagSubject(flag.name), flag);
  return (
    <div class="card status">
      <FlagSwitch flag={flag} />
      <div class="marks">
        <strong>{flag.enabled ? `On, by its ${hasDraft ? 'saved ' : ''}rules` : <WhileOff flag={flag} />}</strong>
        <FlagMarks flag={flag} />
        {mistakes.length > 0 && <Mark tone="warning">{count(mistakes.length, 'likely mistake')}</Mark>}
      </div>
      <div class="flag-reach">
        <RolloutSlider flag={flag} />
        <small>{besideRollout(flag)}</small>
      </div>
    </div>
  );
}

function Actions({ flag }: { flag: AdminFlag }): VNode {
  const set = useSet();
  async function archive(): Promise<void> {
    const text = 'It goes off and leaves the list. You can revive it from the archive.';
    const question: Question = { title: `Archive ${flag.name}?`, text, action: 'Archive', tone: 'danger' };
    const written = await writeFlag(set, flag, { intent: 'Archive it', method: 'DELETE', question, alwaysAsks: true });
    if (!written) return;
    notifyDone(`Archived ${flag.name}.`, written.impact);
    go(set.store.link(['flags']));
  }
  return (
    <>
      <a class="button" href={set.store.link(['explain'], { flag: flag.name })}>
        Explain
      </a>
      {can('write') && (
        <Button icon="archive" onClick={archive}>
          Archive
        </Button>
      )}
    </>
  );
}
