import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import type { AliasView } from '../../access/views.ts';
import { path, request } from '../api/request.ts';
import { ON_OR_OFF } from '../editor/dependencies.tsx';
import { FlagNameField } from '../flags/flag-name-field.tsx';
import { notify } from '../state/notices.ts';
import { can } from '../state/session.ts';
import { CurrentSet, useSet } from '../state/set-store.ts';
import { useLoad } from '../state/use-load.ts';
import { Button, CopyButton } from '../ui/button.tsx';
import { ask, confirmThen, FormDialog } from '../ui/dialog.tsx';
import { SelectField, TextField, TimeField } from '../ui/fields.tsx';
import { Item, Items } from '../ui/items.tsx';
import { Empty, Loaded, Mark, Page } from '../ui/layout.tsx';
import { Rows } from '../ui/rows.tsx';
import { Lifetime } from './lifetime.tsx';

export function Aliases(): VNode {
  const set = useSet();
  const load = useLoad(() => set.store.get<{ aliases: AliasView[] }>('/api/admin/aliases'), []);
  async function create(): Promise<void> {
    await ask((close) => (
      <CurrentSet value={set}>
        <NewAlias close={close} />
      </CurrentSet>
    ));
    load.reload();
  }
  return (
    <Page
      title="Aliases"
      about="Read-only links that show which features are on. They need no key, and do not reveal the set's name or rules."
      actions={
        can('write') && (
          <Button tone="primary" icon="plus" onClick={create}>
            New alias
          </Button>
        )
      }
    >
      <Loaded load={load}>
        {({ aliases }) => (
          <Items
            of={aliases.toSorted((a, b) => b.createdAt.localeCompare(a.createdAt))}
            empty={
              <Empty
                title="No aliases yet"
                about="Share one with a stakeholder, or point a preview build at one that pins a flag on."
              />
            }
          >
            {(alias) => <Alias key={alias.alias_id} alias={alias} onRevoked={load.reload} />}
          </Items>
        )}
      </Loaded>
    </Page>
  );
}

function Alias({ alias, onRevoked }: { alias: AliasView; onRevoked(): void }): VNode {
  const { alias_id: id, url, overrides, expired } = alias;
  const pins = Object.entries(overrides);
  const revoke = (): Promise<void> =>
    confirmThen({
      title: 'Revoke this alias?',
      text: `The link ${id} stops working for everybody who has it, and so does any app that reads flags through it.`,
      action: 'Revoke alias',
      async run() {
        await request('DELETE', path`/alias/${id}`);
        notify('done', 'The alias is revoked.');
        onRevoked();
      },
    });
  return (
    <Item
      title={
        <>
          <a href={url} target="_blank" rel="noreferrer">
            {url}
          </a>
          {expired && <Mark tone="bad">expired</Mark>}
        </>
      }
      about={<Lifetime {...alias} />}
      actions={
        <>
          {!expired && <CopyButton text={url} label={`Copy the link of ${id}`} />}
          {can('write') && (
            <Button label={`Revoke ${id}`} onClick={revoke}>
              Revoke
            </Button>
          )}
        </>
      }
    >
      {pins.length > 0 && (
        <div class="marks">
          {pins.map(([flag, on]) => (
            <span class="tag" key={flag}>
              {flag} pinned {on ? 'on' : 'off'}
            </span>
          ))}
        </div>
      )}
    </Item>
  );
}

function NewAlias({ close }: { close(): void }): VNode {
  const { store } = useSet();
  const [name, setName] = useState('');
  const [expiresAt, setExpiresAt] = useState('');
  const [pins, setPins] = useState<{ flag: string; on: boolean }[]>([]);

  async function create(): Promise<void> {
    const overrides = Object.fromEntries(pins.map(({ flag, on }) => [flag, on]));
    await store.post(path`/set/${store.name}/aliases`, {
      alias_id: name || undefined,
      expiresAt: expiresAt || undefined,
      overrides,
    });
    close();
  }

  return (
    <FormDialog title="New alias" action="Create alias" onSubmit={create} onClose={close}>
      <TextField label="Name" hint="Leave it empty for a link that nobody can guess." value={name} onChange={setName} />
      <TimeField label="Expires" hint="Empty is never." value={expiresAt} onChange={setExpiresAt} />
      <p class="muted">A pin turns a flag on or off for this link only, for a preview.</p>
      <Rows noun="pin" items={pins} onChange={setPins} blank={() => ({ flag: '', on: true })}>
        {({ flag, on }, change) => (
          <>
            <FlagNameField label="Flag" required value={flag} onChange={(flag) => change({ flag })} />
            <SelectField
              label="Pinned"
              choices={ON_OR_OFF}
              value={on ? 'on' : 'off'}
              onChange={(word) => change({ on: word === 'on' })}
            />
          </>
        )}
      </Rows>
    </FormDialog>
  );
}
