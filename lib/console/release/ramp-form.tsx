import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import type { AdminFlag } from '../../dialects/unleash/admin-flag.ts';
import type { RampRequest } from '../../release/ramp.ts';
import { rolloutCandidates, rolloutOf } from '../../release/read-rollout.ts';
import { hashFor, writeFlag } from '../flags/actions.ts';
import { notify } from '../state/notices.ts';
import { sets } from '../state/session.ts';
import type { OpenSet } from '../state/set-store.ts';
import { FormDialog } from '../ui/dialog.tsx';
import { type Choice, choicesOf, Field, NumberField, SelectField, TIME_ZONES } from '../ui/fields.tsx';
import { Rows } from '../ui/rows.tsx';

const DAY_MS = 86_400_000;

/** `at` is on the wall clock of the chosen zone, or empty for now. */
interface Step {
  percentage: number;
  at: string;
}

function morningIn(days: number): string {
  return `${new Date(Date.now() + days * DAY_MS).toISOString().slice(0, 10)}T09:00`;
}

function suggestedSteps(current: number): Step[] {
  const percentages = [5, 25, 100].filter((percentage) => percentage > current || percentage === 100);
  const first = current > 0 ? 1 : 0;
  return percentages.map((percentage, index) => ({
    percentage,
    at: first + index === 0 ? '' : morningIn(2 * (first + index)),
  }));
}

export function RampForm({ set, flag, close }: { set: OpenSet; flag: AdminFlag; close(): void }): VNode {
  const { percentage, obstacle } = rolloutOf(flag, Date.now());
  const current = flag.enabled ? percentage : 0;
  const rollouts = rolloutCandidates(flag).map((each) => flag.strategies.indexOf(each));
  const [steps, setSteps] = useState(suggestedSteps(current));
  const [timeZone, setTimeZone] = useState(sets.value.find(({ name }) => name === set.store.name)?.timeZone ?? 'UTC');
  const [strategy, setStrategy] = useState(obstacle === 'several' ? rollouts[0] : undefined);

  async function start(): Promise<void> {
    const timed = steps.map(({ percentage, at }) => ({ percentage, at: at || 'now' }));
    const body: RampRequest = { steps: timed, timeZone, strategy, hash: hashFor(flag) };
    if (!(await writeFlag(set, flag, { intent: 'Start a ramp', method: 'PUT', ending: '/ramp', body }))) return;
    notify('done', 'The ramp has started.');
    close();
  }

  return (
    <FormDialog
      title={`Ramp ${flag.name}`}
      action="Start ramp"
      disabled={steps.length === 0}
      onSubmit={start}
      onClose={close}
    >
      <p class="muted">
        {flag.enabled
          ? `It is at ${current}% now, and a ramp only grows.`
          : 'Starting the ramp turns the flag on, at 0% until the first step.'}{' '}
        A step with no time starts at once.
      </p>
      <Rows
        noun="step"
        items={steps}
        onChange={setSteps}
        blank={() => ({ percentage: 100, at: morningIn(2 * steps.length + 2) })}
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
