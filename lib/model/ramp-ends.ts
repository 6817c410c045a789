import type { Constraint, Strategy } from './schemas.ts';

// An SDK draws anew for each strategy. So where a rollout may draw, SDKs get each step of its ramp with an end, at the
// instant at which the next step starts. The console imports this file, so it imports nothing but types.

/** Whether a strategy is a step that starts at an instant, and from then on passes all whom `earlier` passes. */
type TakesOver = (step: Strategy, earlier: Strategy, instant: number) => boolean;

/** The strategies without those ends. No user's verdict or variant changes. */
export function withoutStepEnds(strategies: Strategy[], takesOver: TakesOver): Strategy[] {
  const open = [...strategies];
  // From the last, as a step can take over only once its own end has gone.
  for (let place = open.length - 2; place >= 0; place--) {
    const [strategy, next] = [open[place], open[place + 1]];
    const end = strategy?.constraints.findLast(isEnd);
    if (!strategy || !next || !end) continue;
    const endless = { ...strategy, constraints: strategy.constraints.filter((constraint) => constraint !== end) };
    if (takesOver(next, endless, Date.parse(end.value ?? ''))) open[place] = endless;
  }
  return open;
}

function isEnd({ contextName, operator, inverted }: Constraint): boolean {
  return contextName === 'currentTime' && operator === 'DATE_BEFORE' && !inverted;
}
