import type { ComponentChildren, VNode } from 'preact';
import { useState } from 'preact/hooks';
import type { Mistake } from '../../lint/index.ts';
import { Failure } from '../api/request.ts';
import { useCell } from '../state/cell.ts';
import { can } from '../state/session.ts';
import { useSet } from '../state/set-store.ts';
import { Locked } from '../ui/fields.tsx';
import { Form } from '../ui/form.tsx';
import { type Remark, RemarksHere } from '../ui/remarks.tsx';
import { type Drafts, draftKey } from './drafts.ts';
import { saveDraft } from './save-draft.ts';
import type { Subject } from './subjects.ts';
import { useMistakes } from './use-mistakes.ts';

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
  const value = draft?.mine ?? stored;
  const [refusal, setRefusal] = useState<Remark & { of: T }>();
  const remarks = [...(refusal?.of === value ? [refusal] : []), ...useMistakes(subject, value).map(toRemark)];

  async function save(): Promise<void> {
    try {
      await saveDraft(store, subject, drafts);
    } catch (error) {
      if (error instanceof Failure && error.path) {
        setRefusal({ of: value, path: error.path, message: error.message, isError: true });
      }
      throw error;
    }
  }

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
        onSubmit={save}
        onCancel={() => drafts.put(key, undefined)}
      >
        <RemarksHere value={remarks}>{children({ value, change })}</RemarksHere>
      </Form>
    </Locked>
  );
}

/** A mistake's message is written to follow its path, and here it stands alone. */
function toRemark({ message, ...mistake }: Mistake): Remark {
  return { ...mistake, message: `Likely mistake: ${message}.` };
}
