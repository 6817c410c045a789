import type { VNode } from 'preact';
import type { AdminFlag } from '../../dialects/unleash/admin-flag.ts';
import { type RampState, rampOf } from '../../model/ramp.ts';
import type { RolloutState } from '../../rollouts/rollout.ts';
import { RampChart } from '../charts/ramp-chart.tsx';
import { writeFlag } from '../flags/actions.ts';
import { can } from '../state/session.ts';
import { useSet } from '../state/set-store.ts';
import { Button, type Tone } from '../ui/button.tsx';
import { ask } from '../ui/dialog.tsx';
import { Card, Empty } from '../ui/layout.tsx';
import { LOCAL_ZONE } from '../ui/wording.ts';
import { flagSubject } from '../writing/subjects.ts';
import { notifyDone } from './impact.tsx';
import { RampForm } from './ramp-form.tsx';
import { StepList } from './step-list.tsx';

export function RampCard({ flag }: { flag: AdminFlag }): VNode {
  const set = useSet();
  const ramp = rampOf(flag, Date.now());
  const plan = can('write') && (
    <Button
      tone={ramp ? 'plain' : 'primary'}
      onClick={() => ask((close) => <RampForm set={set} flag={flag} close={close} />)}
    >
      {ramp ? 'Plan again' : 'Plan a ramp'}
    </Button>
  );
  if (!ramp) {
    const about =
      'A ramp grows the rollout on a schedule: 5% now, 25% on Tuesday, everybody on Friday. Nobody loses the feature as it grows.';
    return <Empty title="No ramp" about={about} actions={plan} />;
  }
  return (
    <Card
      title={`The ramp is ${ramp.state}, at ${ramp.percentage}%`}
      about={
        flag.enabled
          ? `Times are in ${LOCAL_ZONE}.`
          : 'The flag is off, so the ramp lets nobody in. The steps keep to their times.'
      }
      actions={
        plan && (
          <>
            {plan}
            <Controls flag={flag} ramp={ramp} />
          </>
        )
      }
    >
      <RampChart ramp={ramp} />
      <StepList steps={ramp.steps} />
    </Card>
  );
}

function Controls({ flag, ramp }: { flag: AdminFlag; ramp: RampState }): VNode {
  const set = useSet();
  /** With a text, it asks even if there is no warning. */
  async function control(verb: string, done: string, text?: string, tone?: Tone): Promise<void> {
    const written = await writeFlag(set, flag, {
      intent: `${verb} the ramp`,
      method: 'POST',
      ending: `/ramp/${verb.toLowerCase()}`,
      question: { title: `${verb} the ramp?`, action: `${verb} ramp`, text, tone },
      alwaysAsks: text !== undefined,
    });
    if (written) notifyDone(`The ramp is ${done}.`, written.impact);
  }
  async function abort(): Promise<void> {
    const end = await set.store.post<RolloutState>(`${flagSubject(flag.name).path}/ramp/abort?dryRun=true`);
    const offAgain = flag.enabled && !end.enabled ? ' The flag goes off, as it was before the ramp.' : '';
    const text = `The rollout goes back from ${ramp.percentage}% to ${end.percentage}%, and the steps are removed.${offAgain} To hold it where it is, pause it instead.`;
    await control('Abort', 'aborted', text, 'danger');
  }
  const resume = (): Promise<void> =>
    control('Resume', 'running again', 'The remaining steps keep their times, unless one was missed.');
  return (
    <>
      {ramp.state === 'running' && <Button onClick={() => control('Pause', 'paused')}>Pause</Button>}
      {ramp.state === 'paused' && <Button onClick={resume}>Resume</Button>}
      <Button onClick={abort}>Abort</Button>
    </>
  );
}
