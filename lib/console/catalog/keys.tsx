import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import type { KeyView } from '../../access/views.ts';
import type { Role } from '../../store/catalog.ts';
import { get, path, request } from '../api/request.ts';
import { notify } from '../state/notices.ts';
import { me, signOut } from '../state/session.ts';
import { useLoad } from '../state/use-load.ts';
import { Button, CopyButton } from '../ui/button.tsx';
import { ask, confirmThen, Dialog, FormDialog } from '../ui/dialog.tsx';
import { type Choice, SelectField, TextField, TimeField } from '../ui/fields.tsx';
import { Item, Items } from '../ui/items.tsx';
import { Loaded, Mark, Page } from '../ui/layout.tsx';
import { ListField } from '../ui/list-field.tsx';
import { Lifetime } from './lifetime.tsx';

type NewKey = KeyView & { secret: string };

const ROLE_CHOICES: Choice<Role>[] = [
  ['evaluate', 'evaluate: verdicts only, for mobile and browser apps'],
  ['read', 'read: also rules and history, for server SDKs'],
  ['write', 'write: also changes flags, for people and CI'],
  ['admin', 'admin: also manages sets and keys'],
];

export function Keys(): VNode {
  const load = useLoad(() => get<{ keys: KeyView[] }>('/api/admin/keys'), []);
  async function create(): Promise<void> {
    const key = await ask<NewKey>((close) => <KeyForm close={close} />);
    load.reload();
    if (key) await ask((close) => <Secret created={key} close={close} />);
  }
  return (
    <Page
      title="Keys"
      about="Give each person and app a key of their own: the history names the key that made each change."
      actions={
        <Button tone="primary" icon="plus" onClick={create}>
          New key
        </Button>
      }
    >
      <Loaded load={load}>
        {({ keys }) => <Items of={keys}>{(key) => <Key key={key.name} view={key} onRevoked={load.reload} />}</Items>}
      </Loaded>
    </Page>
  );
}

function Key({ view, onRevoked }: { view: KeyView; onRevoked(): void }): VNode {
  const { name, role, sets, expired } = view;
  const isOwn = name === me.value?.name;
  const revoke = (): Promise<void> =>
    confirmThen({
      title: `Revoke ${name}?`,
      text: `${isOwn ? 'This is your own key, so you will be signed out.' : 'Whoever uses it is locked out.'} This cannot be undone.`,
      action: 'Revoke key',
      async run() {
        await request('DELETE', path`/api/admin/keys/${name}`);
        if (isOwn) signOut();
        else onRevoked();
        notify('done', `Revoked ${name}.`);
      },
    });
  return (
    <Item
      title={
        <>
          {name}
          <Mark tone={role === 'admin' ? 'warning' : role === 'write' ? 'note' : 'plain'}>{role}</Mark>
          {expired && <Mark tone="bad">expired</Mark>}
          {isOwn && <small>you</small>}
        </>
      }
      about={
        <>
          {sets.includes('*') ? 'All sets' : sets.join(', ')} · <Lifetime {...view} />
        </>
      }
      actions={
        <Button label={`Revoke ${name}`} onClick={revoke}>
          Revoke
        </Button>
      }
    />
  );
}

function KeyForm({ close }: { close(key?: NewKey): void }): VNode {
  const [name, setName] = useState('');
  const [role, setRole] = useState<Role>('read');
  const [sets, setSets] = useState(me.value?.sets ?? []);
  const [expiresAt, setExpiresAt] = useState('');
  async function create(): Promise<void> {
    const body = { name, role, sets, expiresAt: expiresAt || undefined };
    close((await request<NewKey>('POST', '/api/admin/keys', { body })).body);
  }
  return (
    <FormDialog title="New key" action="Create key" onSubmit={create} onClose={() => close()}>
      <TextField label="Name" required value={name} onChange={setName} />
      <SelectField<Role> label="Role" choices={ROLE_CHOICES} value={role} onChange={setRole} />
      <ListField
        label="Sets"
        hint="Names of sets, in which * matches anything."
        required
        value={sets}
        onChange={setSets}
      />
      <TimeField label="Expires" hint="Empty is never." value={expiresAt} onChange={setExpiresAt} />
    </FormDialog>
  );
}

function Secret({ created: { name, secret }, close }: { created: NewKey; close(): void }): VNode {
  return (
    <Dialog title={`The key ${name}`} onClose={close}>
      <div class="stack">
        <p>Copy it now. Guidon keeps only its hash, so it cannot be shown again.</p>
        <div class="secret">
          <code>{secret}</code>
          <CopyButton text={secret} label="Copy the key" />
        </div>
        <div class="actions">
          <Button tone="primary" onClick={close}>
            Done
          </Button>
        </div>
      </div>
    </Dialog>
  );
}
