import type { ComponentChildren, VNode } from 'preact';
import { useCell } from '../state/cell.ts';
import { merge, same } from '../state/merge.ts';
import { notify } from '../state/notices.ts';
import { can } from '../state/session.ts';
import { useSet } from '../state/set-store.ts';
import { Locked } from '../ui/fields.tsx';
import { Form } from '../ui/form.tsx';
import type { Drafts } from './drafts.ts';
import type { Subject } from './subjects.ts';
import { write } from './write.ts';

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
  const key = store.name + subject.path;
  const kept = useCell(drafts).get(key);
  const draft = can('write') ? kept : undefined;

  function change(fields: Partial<T>): void {
    const last = drafts.value.get(key) ?? { base: stored, mine: stored, revision };
    drafts.put(key, { ...last, mine: { ...last.mine, ...fields } });
  }

  async function save(): Promise<void> {
    const saved = drafts.value.get(key);
    if (!saved) return;
    const { base, mine } = saved;
    const before = new Map(Object.entries(base));
    const fields = Object.entries(mine).flatMap(([field, value]) => (same(before.get(field), value) ? [] : field));
    const intent = `Change ${fields.join(', ')}`;
    const { replaced, isPutOff } = await write({ ...saved, store, subject }, { intent, method: 'PUT', mine });
    if (isPutOff) return;
    if (replaced) notify('done', `Saved ${subject.nameOf(mine)}.`);
    keepLaterTyping(mine);
  }

  /** What was typed while a save was on its way becomes the next draft. */
  function keepLaterTyping(sent: T): void {
    const state = store.state.value;
    const base = state && subject.find(state);
    const latest = drafts.value.get(key)?.mine ?? sent;
    drafts.put(key, base && { base, mine: merge(sent, latest, base).value, revision: state.revision });
  }

  return (
    <Locked value={!can('write')}>
      <Form
        bar={draft !== undefined && 'Unsaved changes'}
        action="Save"
        cancel="Discard"
        onSubmit={save}
        onCancel={() => drafts.put(key, undefined)}
      >
        {children({ value: draft?.mine ?? stored, change })}
      </Form>
    </Locked>
  );
}
