import type { VNode } from 'preact';
import type { RampState } from '../../model/ramp.ts';
import { moment } from '../ui/wording.ts';
import { Chart } from './chart.tsx';

const HOUR_MS = 3_600_000;

/** Solid up to now, dashed for what is planned. */
export function RampChart({ ramp }: { ramp: RampState }): VNode {
  const now = Date.now();
  const times = [now, ...ramp.steps.map(({ at }) => Date.parse(at))];
  const margin = Math.max(HOUR_MS, (Math.max(...times) - Math.min(...times)) / 12);
  const [from, to] = [Math.min(...times) - margin, Math.max(...times) + margin];
  const x = (time: number): number => (100 * (time - from)) / (to - from);
  const stairs = (steps: RampState['steps'], notBefore = from): string =>
    steps.map(({ at, percentage }) => `H${x(Math.max(notBefore, Date.parse(at)))}V${100 - percentage}`).join('');

  const past = `M0 ${100 - ramp.from}${stairs(ramp.steps.filter(({ state }) => state === 'reached'))}H${x(now)}`;
  const planned = `M${x(now)} ${100 - ramp.percentage}${stairs(
    ramp.steps.filter(({ state }) => state !== 'reached'),
    now,
  )}H100`;
  const label = ramp.steps.map(({ percentage, at }) => `${percentage}% from ${moment(at)}`).join(', ');
  return (
    <Chart label={label} scale={['100%', '50%', '0%']} from={from} to={to}>
      <path class="area" d={`${past}V100H0z`} />
      <path class="trend" d={past} />
      <path class={`trend planned ${ramp.state}`} d={planned} />
      <path class="now" d={`M${x(now)} 0V100`}>
        <title>Now</title>
      </path>
    </Chart>
  );
}
