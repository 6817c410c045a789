import type { ComponentChildren, VNode } from 'preact';
import type { Flag, Strategy } from '../../model/schemas.ts';
import { notifyDone } from '../release/impact.tsx';
import { go } from '../state/address.ts';
import { can } from '../state/session.ts';
import { type SetState, useSet } from '../state/set-store.ts';
import { Button } from '../ui/button.tsx';
import { Card, Empty, Page } from '../ui/layout.tsx';
import { usePaged } from '../ui/use-paged.tsx';
import { count } from '../ui/wording.ts';
import { DraftForm, type Editing } from '../writing/draft-form.tsx';
import type { Drafts } from '../writing/drafts.ts';
import type { Subject } from '../writing/subjects.ts';
import { write } from '../writing/write.ts';

export function flagsWith({ flags }: SetState, test: (strategy: Strategy) => boolean): Flag[] {
  return [...flags.values()].filter(({ strategies }) => strategies.some(test));
}

interface SharedPageProps<T extends object> {
  subject: Subject<T>;
  drafts: Drafts<T>;
  /** The flags that use it. */
  users: Flag[];
  children(editing: Editing<T>): ComponentChildren;
}

/** The page of something that flags share: a segment or a global script. */
export function SharedPage<T extends object>({ subject, drafts, users, children }: SharedPageProps<T>): VNode {
  const set = useSet();
  const { store, revision } = set;
  const { kind } = subject;
  const [shownUsers, moreUsers] = usePaged(users, 20);
  const list = store.link([`${kind}s`]);
  const back: [string, string] = [list, `All ${kind}s`];
  const base = subject.find(set);
  if (!base) {
    return (
      <Page title="Not found" back={back}>
        <Empty title={`There is no such ${kind}`} about="It may have been deleted. The history says by whom." />
      </Page>
    );
  }

  const name = subject.nameOf(base);
  const remove = async (): Promise<void> => {
    const counts = kind === 'script' && users.length > 0 ? ', where it will count as off' : '';
    const text = `It is used by ${count(users.length, 'live flag')}${counts}. Only a restore from the history brings it back.`;
    const outcome = await write(
      { store, subject, base, revision },
      {
        intent: 'Delete it',
        method: 'DELETE',
        question: { title: `Delete ${name}?`, text, action: `Delete ${kind}`, tone: 'danger' },
        alwaysAsks: true,
        told: ['script_missing'],
      },
    );
    if (typeof outcome === 'string') return;
    notifyDone(`Deleted ${name}.`, outcome.impact);
    go(list);
  };

  return (
    <Page title={name} back={back} actions={can('write') && <Button onClick={remove}>Delete</Button>}>
      <div class="columns">
        <DraftForm subject={subject} drafts={drafts} stored={base}>
          {children}
        </DraftForm>
        <Card
          title="Used by"
          about={users.length > 0 ? 'A change applies to these flags at once.' : 'No live flag uses it.'}
        >
          {shownUsers.map((flag) => (
            <a key={flag.name} href={store.link(['flags', flag.name])}>
              {flag.name}
            </a>
          ))}
          {moreUsers}
        </Card>
      </div>
    </Page>
  );
}
