import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import type { AdminFlag } from '../../dialects/unleash/admin-flag.ts';
import type { RampRequest } from '../../rollouts/ramp.ts';
import { rolloutCandidates, rolloutOf } from '../../rollouts/read-rollout.ts';
import type { RolloutHash } from '../../store/catalog.ts';
import { writeFlag } from '../flags/actions.ts';
import { audienceText, isOnlyTargeted } from '../flags/audience.ts';
import { type Among, AmongField, strategyOf } from '../flags/first-rollout.tsx';
import { sets } from '../state/session.ts';
import type { OpenSet } from '../state/set-store.ts';
import { useLoad } from '../state/use-load.ts';
import { FormDialog } from '../ui/dialog.tsx';
import { type Choice, choicesOf, Field, NumberField, SelectField, TIME_ZONES } from '../ui/fields.tsx';
import { Rows } from '../ui/rows.tsx';
import { flagSubject } from '../writing/subjects.ts';
import { HASH_WORDS } from './hash-words.ts';
import { notifyDone } from './impact.tsx';
import { morningIn, suggestedSteps } from './ramp-steps.ts';
import { placesOf } from './strategy-places.ts';

export function RampForm({ set, flag, close }: { set: OpenSet; flag: AdminFlag; close(): void }): VNode {
  const { obstacle } = rolloutOf(flag, Date.now());
  const isTargeted = isOnlyTargeted(flag);
  const candidates = rolloutCandidates(flag);
  const rollouts = [...placesOf(flag.strategies)].flatMap(([each, place]) => (candidates.includes(each) ? place : []));
  const rampPath = `${flagSubject(flag.name).path}/ramp`;
  const newHash = useLoad(() => set.store.get<{ newRolloutHash?: RolloutHash }>(rampPath), []).value?.newRolloutHash;
  const [timeZone, setTimeZone] = useState(sets.value.find(({ name }) => name === set.store.name)?.timeZone ?? 'UTC');
  const [steps, setSteps] = useState(() => suggestedSteps(flag, timeZone, Date.now()));
  const [among, setAmong] = useState<Among>('');
  const [strategy, setStrategy] = useState(obstacle === 'several' ? rollouts[0] : undefined);

  async function start(): Promise<void> {
    const timed = steps.map(({ percentage, at }) => ({ percentage, at: at || 'now' }));
    const body: RampRequest = { steps: timed, timeZone, strategy: strategy ?? strategyOf(among) };
    const written = await writeFlag(set, flag, {
      intent: 'Start a ramp',
      method: 'PUT',
      ending: '/ramp',
      body,
      question: { title: `Start the ramp of ${flag.name}?`, action: 'Start anyway' },
      told: isTargeted ? ['rollout_of_all'] : [],
    });
    if (!written) return;
    notifyDone('The ramp has started.', written.impact);
    close();
  }

  return (
    <FormDialog
      title={`Ramp ${flag.name}`}
      action="Start ramp"
      disabled={steps.length === 0 || (isTargeted && among === '')}
      onSubmit={start}
      onClose={close}
    >
      {isTargeted && (
        <AmongField flag={flag} segments={set.segments} mayShrink={!flag.enabled} value={among} onChange={setAmong} />
      )}
      <p class="muted">
        {flag.enabled
          ? `It is on for ${audienceText(flag, Date.now())}, and a ramp only grows.`
          : 'Starting the ramp turns the flag on, at 0% until the first step.'}{' '}
        A step with no time starts at once.
        {newHash &&
          candidates.every(({ name }) => name === 'default') &&
          ` The new rollout is a ${HASH_WORDS[newHash]}.`}
      </p>
      <Rows
        noun="step"
        items={steps}
        onChange={setSteps}
        blank={() => ({ percentage: 100, at: morningIn(2 * steps.length + 2, Date.now()) })}
      >
        {({ percentage, at }, change) => (
          <>
            <NumberField
              label="Percentage"
              min={0}
              max={100}
              value={percentage}
              onChange={(percentage) => change({ percentage })}
            />
            <Field label="From" text={at}>
              {(wiring) => (
                <input
                  {...wiring}
                  type="datetime-local"
                  value={at}
                  onInput={(event) => change({ at: event.currentTarget.value })}
                />
              )}
            </Field>
          </>
        )}
      </Rows>
      <SelectField label="Time zone" choices={choicesOf(TIME_ZONES)} value={timeZone} onChange={setTimeZone} />
      {strategy !== undefined && (
        <SelectField
          label="Rollout to grow"
          choices={rollouts.map((index): Choice<string> => [String(index), `Strategy ${index + 1}`])}
          value={String(strategy)}
          onChange={(index) => setStrategy(Number(index))}
        />
      )}
    </FormDialog>
  );
}
