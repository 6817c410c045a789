import type { VNode } from 'preact';
import type { Flag, GlobalScript } from '../../model/schemas.ts';
import { LANGUAGES } from '../editor/parameters.tsx';
import { SCRIPT_TEMPLATE } from '../editor/strategy-kinds.ts';
import { type SetState, useSet } from '../state/set-store.ts';
import { LongTextField, SelectField, TextField } from '../ui/fields.tsx';
import { Item, Items } from '../ui/items.tsx';
import { Card, Empty, Mark, Page } from '../ui/layout.tsx';
import { count } from '../ui/wording.ts';
import { Drafts } from '../writing/drafts.ts';
import { runsScript, scriptSubject } from '../writing/subjects.ts';
import { NewShared } from './new-shared.tsx';
import { flagsWith, SharedPage } from './shared-page.tsx';

const drafts = new Drafts<GlobalScript>();

function usersOf(set: SetState, id: string): Flag[] {
  return flagsWith(set, (strategy) => runsScript(strategy, id));
}

export function ScriptList(): VNode {
  const set = useSet();
  const source = { type: 'javascript', script: SCRIPT_TEMPLATE };
  const create = (id: string): Promise<GlobalScript> => set.store.post('/api/scripts', { id, source });
  return (
    <Page
      title="Scripts"
      about="Code that decides for any flag with a Global script strategy."
      actions={<NewShared kind="script" create={create} />}
    >
      <Items
        of={set.scripts}
        empty={<Empty title="No global scripts yet" about="Write one for a rule that constraints cannot express." />}
      >
        {({ id, name, description, source }) => (
          <Item
            key={id}
            title={
              <>
                <a href={set.store.link(['scripts', id])}>{id}</a>
                {source.type !== 'javascript' && <Mark tone="warning">{source.type}: always off</Mark>}
              </>
            }
            about={description || name}
            actions={<small>Used by {count(usersOf(set, id).length, 'flag')}</small>}
          />
        )}
      </Items>
    </Page>
  );
}

export function ScriptPage({ id }: { id: string }): VNode {
  return (
    <SharedPage subject={scriptSubject(id)} drafts={drafts} users={usersOf(useSet(), id)}>
      {({ value: { name, description, source }, change }) => (
        <Card title="Global script" about="It calls enabled() or disabled(). An error counts as off.">
          <div class="fields">
            <TextField label="Title" value={name} onChange={(name) => change({ name })} />
            <SelectField
              label="Language"
              choices={LANGUAGES}
              value={source.type}
              onChange={(type) => change({ source: { ...source, type } })}
            />
          </div>
          <LongTextField label="Description" value={description} onChange={(description) => change({ description })} />
          <LongTextField
            label="Code"
            code
            required
            value={source.script}
            onChange={(script) => change({ source: { ...source, script } })}
          />
        </Card>
      )}
    </SharedPage>
  );
}
