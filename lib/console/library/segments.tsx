import type { VNode } from 'preact';
import type { Flag, Segment } from '../../model/schemas.ts';
import { Constraints } from '../editor/constraints.tsx';
import { type SetState, useSet } from '../state/set-store.ts';
import { LongTextField, TextField } from '../ui/fields.tsx';
import { Item, Items } from '../ui/items.tsx';
import { Card, Empty, Mark, Page } from '../ui/layout.tsx';
import { Remarks } from '../ui/remarks.tsx';
import { count } from '../ui/wording.ts';
import { Drafts } from '../writing/drafts.ts';
import { segmentSubject } from '../writing/subjects.ts';
import { NewShared } from './new-shared.tsx';
import { flagsWith, SharedPage } from './shared-page.tsx';

const drafts = new Drafts<Segment>();

function usersOf(set: SetState, id: number): Flag[] {
  return flagsWith(set, ({ segments }) => segments.includes(id));
}

export function SegmentList(): VNode {
  const set = useSet();
  // Its page, which opens next, says that it is empty.
  const create = (name: string): Promise<Segment> =>
    set.store.post('/api/admin/segments', { name, constraints: [] }, undefined, ['empty_segment']);
  return (
    <Page
      title="Segments"
      about="Groups of users, defined once and used in any flag's strategies."
      actions={<NewShared kind="segment" create={create} />}
    >
      <Items
        of={set.segments}
        empty={<Empty title="No segments yet" about="Staff, beta testers or paying customers make good ones." />}
      >
        {({ id, name, description, constraints }) => (
          <Item
            key={id}
            title={
              <>
                <a href={set.store.link(['segments', String(id)])}>{name}</a>
                {constraints ? (
                  <Mark>{count(constraints.length, 'constraint')}</Mark>
                ) : (
                  <Mark tone="bad">rules missing</Mark>
                )}
              </>
            }
            about={description}
            actions={<small>Used by {count(usersOf(set, id).length, 'flag')}</small>}
          />
        )}
      </Items>
    </Page>
  );
}

export function SegmentPage({ id }: { id: number }): VNode {
  return (
    <SharedPage subject={segmentSubject(id)} drafts={drafts} users={usersOf(useSet(), id)}>
      {({ value: { name, description, constraints }, change }) => (
        <Card title="Segment" about="A user is in it when all of its constraints hold.">
          <TextField label="Name" required value={name} onChange={(name) => change({ name })} />
          <LongTextField label="Description" value={description} onChange={(description) => change({ description })} />
          {!constraints && (
            <p class="banner error">It was imported without its rules, and matches nobody until it has some.</p>
          )}
          <Remarks except={['constraints[']} />
          <Constraints items={constraints ?? []} onChange={(constraints) => change({ constraints })} />
        </Card>
      )}
    </SharedPage>
  );
}
