import type { VNode } from 'preact';
import type { RampState } from '../../model/ramp.ts';
import { Mark } from '../ui/layout.tsx';
import { moment } from '../ui/wording.ts';

const STEP_TONES = { reached: 'good', scheduled: 'note', paused: 'warning' } as const;

/** With `firstNumber`, each step has the number by which the history knows it among the strategies. */
export function StepList({ steps, firstNumber }: Pick<RampState, 'steps'> & { firstNumber?: number }): VNode {
  return (
    <ol class={firstNumber ? 'steps numbered' : 'steps'}>
      {steps.map(({ percentage, at, state }, index) => (
        <li key={index}>
          {firstNumber && <span class="muted">{firstNumber + index}.</span>}
          <strong>{percentage}%</strong>
          <span>{moment(at)}</span>
          <Mark tone={STEP_TONES[state]}>{state}</Mark>
        </li>
      ))}
    </ol>
  );
}
