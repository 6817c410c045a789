import { notifyDone } from '../release/impact.tsx';
import { merge } from '../state/merge.ts';
import type { SetStore } from '../state/set-store.ts';
import { type Drafts, draftKey } from './drafts.ts';
import type { Subject } from './subjects.ts';
import { write } from './write.ts';

/** Says whether the draft was written. After a conflict or a warning the user may choose not to. */
export async function saveDraft<T extends object>(
  store: SetStore,
  subject: Subject<T>,
  drafts: Drafts<T>,
): Promise<boolean> {
  const key = draftKey(store, subject);
  const saved = drafts.value.get(key);
  if (!saved) return false;
  const { mine } = saved;
  const name = subject.nameOf(mine);
  const question = { title: `Save ${name}?`, action: 'Save anyway' };
  const outcome = await write(
    { ...saved, store, subject },
    { intent: 'Save your edit', method: 'PUT', mine, question },
  );
  if (outcome === 'put off') return false;
  if (outcome !== 'dropped') notifyDone(`Saved ${name}.`, outcome.impact);

  // What was typed while the save was on its way becomes the next draft.
  const state = store.state.value;
  const base = state && subject.find(state);
  const latest = drafts.value.get(key)?.mine ?? mine;
  drafts.put(key, base && { base, mine: merge(mine, latest, base).value, revision: state.revision });
  return outcome !== 'dropped';
}
