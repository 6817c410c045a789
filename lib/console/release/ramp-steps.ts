import { rampOf } from '../../model/ramp.ts';
import type { Flag } from '../../model/schemas.ts';
import { rolloutOf } from '../../rollouts/read-rollout.ts';

const MINUTE_MS = 60_000;
const DAY_MS = 86_400_000;

/** `at` is on the wall clock of the chosen zone, or empty for now. */
interface Step {
  percentage: number;
  at: string;
}

export function morningIn(days: number, now: number): string {
  return `${new Date(now + days * DAY_MS).toISOString().slice(0, 10)}T09:00`;
}

/** The steps that the ramp form opens with: those still to come, or else some that grow from where the flag is. */
export function suggestedSteps(flag: Flag, timeZone: string, now: number): Step[] {
  const { percentage } = rolloutOf(flag, now);
  const current = flag.enabled || percentage < 100 ? percentage : 0;
  const toCome = stepsToCome(flag, timeZone, now).filter((step) => step.percentage > current);
  const steps = toCome.length > 0 ? toCome : stockSteps(current, now);
  // A flag that was turned off part of the way starts again from there.
  return !flag.enabled && current > 0 && steps[0]?.at ? [{ percentage: current, at: '' }, ...steps] : steps;
}

/** As on resuming, a step that was missed starts now, and the later ones move with it. */
function stepsToCome(flag: Flag, timeZone: string, now: number): Step[] {
  const steps = rampOf(flag, now)?.steps.filter(({ state }) => state !== 'reached') ?? [];
  const delay = Math.max(0, ...steps.map(({ at }) => now - Date.parse(at)));
  return steps.map(({ percentage, at }) => {
    const time = Date.parse(at) + delay;
    return { percentage, at: time > now ? wallClock(time, timeZone) : '' };
  });
}

/** The form holds whole minutes, and no step may come early. Swedish writes dates as ISO 8601 does. */
function wallClock(time: number, timeZone: string): string {
  const minute = new Date(Math.ceil(time / MINUTE_MS) * MINUTE_MS);
  return minute.toLocaleString('sv-SE', { timeZone }).slice(0, 16).replace(' ', 'T');
}

function stockSteps(current: number, now: number): Step[] {
  const percentages = [5, 25, 100].filter((percentage) => percentage > current || percentage === 100);
  const first = current > 0 ? 1 : 0;
  return percentages.map((percentage, index) => ({
    percentage,
    at: first + index === 0 ? '' : morningIn(2 * (first + index), now),
  }));
}
