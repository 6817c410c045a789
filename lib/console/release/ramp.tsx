import type { VNode } from 'preact';
import type { AdminFlag } from '../../dialects/unleash/admin-flag.ts';
import type { RolloutState } from '../../rollouts/rollout.ts';
import { RampChart } from '../charts/ramp-chart.tsx';
import { writeFlag } from '../flags/actions.ts';
import { type Ramp, rampOf } from '../release/long-ramp.ts';
import { notify } from '../state/notices.ts';
import { can } from '../state/session.ts';
import { useSet } from '../state/set-store.ts';
import { Button } from '../ui/button.tsx';
import { ask, confirmThen } from '../ui/dialog.tsx';
import { Card, Empty, Mark } from '../ui/layout.tsx';
import { LOCAL_ZONE, moment } from '../ui/wording.ts';
import { flagSubject } from '../writing/subjects.ts';
import { RampForm } from './ramp-form.tsx';

const STEP_TONES = { reached: 'good', scheduled: 'note', paused: 'warning' } as const;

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
          : 'The flag is off, so nobody has it. The steps keep to their times.'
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
      <ol class="steps">
        {ramp.steps.map(({ percentage, at, state }) => (
          <li key={at}>
            <strong>{percentage}%</strong>
            <span>{moment(at)}</span>
            <Mark tone={STEP_TONES[state]}>{state}</Mark>
          </li>
        ))}
      </ol>
    </Card>
  );
}

function Controls({ flag, ramp }: { flag: AdminFlag; ramp: Ramp }): VNode {
  const set = useSet();
  async function control(verb: string, done: string): Promise<void> {
    const change = { intent: `${verb} the ramp`, method: 'POST', ending: `/ramp/${verb.toLowerCase()}` };
    if (await writeFlag(set, flag, change)) notify('done', `The ramp is ${done}.`);
  }
  async function abort(): Promise<void> {
    const end = await set.store.post<RolloutState>(`${flagSubject(flag.name).path}/ramp/abort?dryRun=true`);
    const offAgain = flag.enabled && !end.enabled ? ' The flag goes off, as it was before the ramp.' : '';
    await confirmThen({
      title: 'Abort the ramp?',
      text: `The rollout goes back from ${ramp.percentage}% to ${end.percentage}%, and the steps are removed.${offAgain} To hold it where it is, pause it instead.`,
      action: 'Abort ramp',
      run: () => control('Abort', 'aborted'),
    });
  }
  const isOverdue = ramp.steps.some(({ state, at }) => state === 'paused' && Date.parse(at) < Date.now());
  const resume = (): Promise<void> =>
    confirmThen({
      title: 'Resume the ramp?',
      text: isOverdue
        ? 'A step was missed. It starts now, and the later ones move back with it.'
        : 'The remaining steps keep their times.',
      action: 'Resume ramp',
      tone: 'primary',
      run: () => control('Resume', 'running again'),
    });
  return (
    <>
      {ramp.state === 'running' && <Button onClick={() => control('Pause', 'paused')}>Pause</Button>}
      {ramp.state === 'paused' && <Button onClick={resume}>Resume</Button>}
      <Button onClick={abort}>Abort</Button>
    </>
  );
}
