import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { FLAG_TYPES } from '../editor/about.tsx';
import { go } from '../state/address.ts';
import type { SetStore } from '../state/set-store.ts';
import { FormDialog } from '../ui/dialog.tsx';
import { LongTextField, SelectField, TextField } from '../ui/fields.tsx';

export function NewFlag({ store, close }: { store: SetStore; close(): void }): VNode {
  const [name, setName] = useState('');
  const [description, setDescription] = useState('');
  const [type, setType] = useState('release');

  async function create(): Promise<void> {
    await store.post('/api/admin/features', { name: name.trim(), description, type });
    await store.refresh();
    go(store.link(['flags', name.trim()]));
  }

  return (
    <FormDialog title="New flag" action="Create flag" onSubmit={create} onClose={close}>
      <TextField
        label="Name"
        hint="As your code will ask for it. It cannot be changed later."
        required
        value={name}
        onChange={setName}
      />
      <LongTextField
        label="Description"
        hint="People with an alias link can read it."
        value={description}
        onChange={setDescription}
      />
      <SelectField label="Type" choices={FLAG_TYPES} value={type} onChange={setType} />
      <p class="muted">It starts off.</p>
    </FormDialog>
  );
}
