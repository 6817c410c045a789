import type { VNode } from 'preact';
import { rampState, withPercentage } from '../../model/ramp.ts';
import type { Strategy } from '../../model/schemas.ts';
import { StepList } from '../release/step-list.tsx';
import { useSet } from '../state/set-store.ts';
import { Button } from '../ui/button.tsx';
import { Unlocked } from '../ui/fields.tsx';
import type { Editing } from '../writing/draft-form.tsx';

/** A strategy's ramp. Its percentages and times are planned on the Ramp tab. */
export function RampSteps({
  flag,
  place,
  value,
  change,
}: Editing<Strategy> & { flag: string; place: number }): VNode | null {
  const { store } = useSet();
  const ramp = rampState(value, Date.now());
  if (!ramp) return null;
  const end = (): void => change({ ...withPercentage(value, ramp.percentage), ramp: undefined });
  return (
    <section class="ramp" aria-label={`Ramp of strategy ${place}`}>
      <div class="heading">
        <p>
          Its <a href={store.link(['flags', flag, 'ramp'])}>ramp</a> is {ramp.state}, at{' '}
          <strong>{ramp.percentage}%</strong>.
        </p>
        <Unlocked>
          <Button onClick={end}>End it at {ramp.percentage}%</Button>
        </Unlocked>
      </div>
      <StepList steps={ramp.steps} firstNumber={place + 1} />
    </section>
  );
}
