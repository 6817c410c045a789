import type { AdminFlag } from '../../dialects/unleash/admin-flag.ts';
import { rampOf } from '../../model/ramp.ts';
import { notifyDone } from '../release/impact.tsx';
import { notifyError } from '../state/notices.ts';
import type { OpenSet } from '../state/set-store.ts';
import { Button } from '../ui/button.tsx';
import { ask, Dialog } from '../ui/dialog.tsx';
import { draftKey, flagDrafts } from '../writing/drafts.ts';
import { saveDraft } from '../writing/save-draft.ts';
import { flagSubject } from '../writing/subjects.ts';
import { writeFlag } from './actions.ts';
import { audienceText } from './audience.ts';

const SWITCH = { method: 'PUT', ending: '/enabled' };

/** Asks nothing, whatever others have done to the flag, and changes nothing else. Its answer tells who still has it. */
export async function switchOff(set: OpenSet, flag: AdminFlag): Promise<void> {
  const written = await writeFlag(set, flag, { ...SWITCH, intent: 'Turn it off', body: { enabled: false } });
  // From the flag as the user saw it, so that an undo asks about any edit that was passed over.
  const undo = (): unknown => switchOn(set, { ...flag, enabled: false }).catch(notifyError);
  notifyDone(`${flag.name} is off.`, written?.impact, written?.replaced.enabled ? undo : undefined);
}

/** Asks first where it would reach other users than the page suggests. */
export async function switchOn(set: OpenSet, flag: AdminFlag): Promise<void> {
  const { store } = set;
  const subject = flagSubject(flag.name);
  const choice = flagDrafts.value.has(draftKey(store, subject)) ? await askAboutDraft(flag) : 'saved';
  if (choice === 'saved') return switchOnSaved(set, flag);
  if (choice !== 'draft' || !(await saveDraft(store, subject, flagDrafts))) return;
  const state = store.state.value;
  await switchOnSaved({ ...set, ...state }, state?.flags.get(flag.name) ?? flag);
}

async function switchOnSaved(set: OpenSet, flag: AdminFlag): Promise<void> {
  const ramp = rampOf(flag, Date.now());
  const hasMovedOn = ramp !== undefined && ramp.percentage > ramp.from;
  const text = hasMovedOn
    ? `It will be on at once for ${audienceText(flag, Date.now())}. To start lower, plan again on the Ramp tab.`
    : undefined;
  const written = await writeFlag(set, flag, {
    ...SWITCH,
    intent: 'Turn it on',
    body: { enabled: true },
    question: { title: `Turn ${flag.name} on?`, action: 'Turn on', text },
    alwaysAsks: hasMovedOn,
  });
  if (!written) return;
  const { replaced: old, impact } = written;
  const undo = (): unknown => switchOff(set, { ...flag, ...old }).catch(notifyError);
  notifyDone(`${flag.name} is on for ${audienceText(old, Date.now())}.`, impact, old.enabled ? undefined : undo);
}

function askAboutDraft(flag: AdminFlag): Promise<'draft' | 'saved' | undefined> {
  return ask((close) => (
    <Dialog title={`Save ${flag.name} first?`} onClose={close}>
      <div class="stack">
        <p>
          You have unsaved changes. Without them, it would be on for <strong>{audienceText(flag, Date.now())}</strong>.
        </p>
        <div class="actions">
          <Button tone="quiet" onClick={() => close()}>
            Cancel
          </Button>
          <Button onClick={() => close('saved')}>Turn on without them</Button>
          <Button tone="primary" onClick={() => close('draft')}>
            Save and turn on
          </Button>
        </div>
      </div>
    </Dialog>
  ));
}
