import type { ComponentChildren, VNode } from 'preact';
import { useCell } from '../state/cell.ts';
import { can } from '../state/session.ts';
import { useSet } from '../state/set-store.ts';
import { Locked } from '../ui/fields.tsx';
import { Form } from '../ui/form.tsx';
import { type Drafts, draftKey } from './drafts.ts';
import { saveDraft } from './save-draft.ts';
import type { Subject } from './subjects.ts';

/** What each part of an editor gets. `change` replaces only the given fields, so it cannot lose the others. */
export interface Editing<T> {
  value: T;
  change(fields: Partial<T>): void;
}

interface DraftFormProps<T extends object> {
  subject: Subject<T>;
  drafts: Drafts<T>;
  stored: T;
  children(editing: Editing<T>): ComponentChildren;
}

/** Shows what is stored until the user changes something, and from then on their draft. */
export function DraftForm<T extends object>({ subject, drafts, stored, children }: DraftFormProps<T>): VNode {
  const { store, revision } = useSet();
  const key = draftKey(store, subject);
  const kept = useCell(drafts).get(key);
  const draft = can('write') ? kept : undefined;

  function change(fields: Partial<T>): void {
    const last = drafts.value.get(key) ?? { base: stored, mine: stored, revision };
    drafts.put(key, { ...last, mine: { ...last.mine, ...fields } });
  }

  return (
    <Locked value={!can('write')}>
      <Form
        bar={draft !== undefined && 'Unsaved changes'}
        action="Save"
        cancel="Discard"
        onSubmit={() => saveDraft(store, subject, drafts)}
        onCancel={() => drafts.put(key, undefined)}
      >
        {children({ value: draft?.mine ?? stored, change })}
      </Form>
    </Locked>
  );
}
