import type { AdminFlag } from '../../dialects/unleash/admin-flag.ts';
import type { Flag } from '../../model/schemas.ts';
import type { RolloutRequest } from '../../rollouts/rollout.ts';
import { rampOf } from '../release/long-ramp.ts';
import { rolloutCandidates } from '../release/long-rollout.ts';
import { notify, notifyError } from '../state/notices.ts';
import type { OpenSet } from '../state/set-store.ts';
import { flagSubject, storedFlag } from '../writing/subjects.ts';
import { type Write, write } from '../writing/write.ts';
import { besideRollout } from './audience.ts';

/** Gives the flag as it was just before, or nothing if the user chose, after a conflict, not to write. */
export async function writeFlag(
  { store, revision }: OpenSet,
  flag: AdminFlag,
  change: Write<Flag>,
): Promise<Flag | undefined> {
  const seen = { store, subject: flagSubject(flag.name), base: storedFlag(flag), revision };
  return (await write(seen, change)).replaced;
}

/** A slider never turns a flag on. */
export async function rollOut(set: OpenSet, flag: AdminFlag, percentage: number, strategy?: number): Promise<void> {
  const body: RolloutRequest = { percentage, enable: false, strategy, hash: hashFor(flag) };
  const intent = `Roll it out to ${percentage}%`;
  const old = await writeFlag(set, flag, { intent, method: 'PUT', ending: '/rollout', body });
  if (!old) return;
  const beside = besideRollout(set.store.state.value?.flags.get(flag.name) ?? flag);
  const text = `${flag.name} is at ${percentage}%${beside && ` ${beside}`}${old.enabled ? '' : ', and still off'}.`;
  notify('done', text, undoTo(set, flag.name, { strategies: old.strategies }));
}

/** A first rollout gets Unleash's hash, which every client can follow. An existing one keeps its own. */
export function hashFor(flag: Flag): RolloutRequest['hash'] {
  const hasRollout = rampOf(flag, 0) || rolloutCandidates(flag).some(({ name }) => name !== 'default');
  return hasRollout ? undefined : 'unleash';
}

function undoTo({ store }: OpenSet, name: string, fields: Partial<Flag>): (() => void) | undefined {
  const state = store.state.value;
  const flag = state?.flags.get(name);
  if (!state || !flag) return undefined;
  const undo = { intent: 'Undo your last change', method: 'PUT', mine: { ...storedFlag(flag), ...fields } };
  return () =>
    writeFlag({ ...state, store }, flag, undo).then((done) => done && notify('done', 'Undone.'), notifyError);
}
