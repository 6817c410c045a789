import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { go } from '../state/address.ts';
import { can } from '../state/session.ts';
import { type SetStore, useSet } from '../state/set-store.ts';
import { Button } from '../ui/button.tsx';
import { ask, FormDialog } from '../ui/dialog.tsx';
import { TextField } from '../ui/fields.tsx';

interface NewSharedProps {
  kind: 'segment' | 'script';
  create(name: string): Promise<{ id: string | number }>;
}

/** Asks for a name, creates a segment or script that no flag uses yet, and opens it. */
export function NewShared(props: NewSharedProps): VNode | null {
  const { store } = useSet();
  return can('write') ? (
    <Button
      tone="primary"
      icon="plus"
      onClick={() => ask((close) => <NameDialog {...props} store={store} close={close} />)}
    >
      New {props.kind}
    </Button>
  ) : null;
}

function NameDialog({ kind, create, store, close }: NewSharedProps & { store: SetStore; close(): void }): VNode {
  const [name, setName] = useState('');
  async function submit(): Promise<void> {
    const { id } = await create(name.trim());
    await store.refresh();
    go(store.link([`${kind}s`, String(id)]));
  }
  return (
    <FormDialog title={`New ${kind}`} action={`Create ${kind}`} onSubmit={submit} onClose={close}>
      <TextField label="Name" required value={name} onChange={setName} />
    </FormDialog>
  );
}
