import type { AdminFlag } from '../../dialects/unleash/admin-flag.ts';
import type { Flag } from '../../model/schemas.ts';
import type { RolloutRequest } from '../../rollouts/rollout.ts';
import { notifyDone } from '../release/impact.tsx';
import { notifyError } from '../state/notices.ts';
import type { OpenSet } from '../state/set-store.ts';
import { flagSubject, storedFlag } from '../writing/subjects.ts';
import { type Write, type Written, write } from '../writing/write.ts';
import { besideRollout, isOnlyTargeted } from './audience.ts';

/** Gives nothing if the user chose, after a conflict or a warning, not to write. */
export async function writeFlag(
  { store, revision }: OpenSet,
  flag: AdminFlag,
  change: Write<Flag>,
): Promise<Written<Flag> | undefined> {
  const outcome = await write({ store, subject: flagSubject(flag.name), base: storedFlag(flag), revision }, change);
  return typeof outcome === 'string' ? undefined : outcome;
}

/** A slider never turns a flag on. A first rollout gets the set's hash. */
export async function rollOut(set: OpenSet, flag: AdminFlag, percentage: number, strategy?: number): Promise<void> {
  const body: RolloutRequest = { percentage, enable: false, strategy };
  const written = await writeFlag(set, flag, {
    intent: `Roll it out to ${percentage}%`,
    method: 'PUT',
    ending: '/rollout',
    body,
    question: { title: `Roll ${flag.name} out to ${percentage}%?`, action: 'Roll out anyway' },
    told: isOnlyTargeted(flag) ? ['rollout_of_all'] : [],
  });
  if (!written) return;
  const { enabled, strategies } = written.replaced;
  const beside = besideRollout(set.store.state.value?.flags.get(flag.name) ?? flag);
  const text = `${flag.name} is at ${percentage}%${beside && ` ${beside}`}${enabled ? '' : ', and still off'}.`;
  notifyDone(text, written.impact, undoTo(set, flag.name, { strategies }));
}

function undoTo({ store }: OpenSet, name: string, fields: Partial<Flag>): (() => void) | undefined {
  const state = store.state.value;
  const flag = state?.flags.get(name);
  if (!state || !flag) return undefined;
  const question = { title: `Undo the change to ${name}?`, action: 'Undo anyway' };
  const undo = { intent: 'Undo your last change', method: 'PUT', mine: { ...storedFlag(flag), ...fields }, question };
  return () =>
    writeFlag({ ...state, store }, flag, undo).then((done) => done && notifyDone('Undone.', done.impact), notifyError);
}
