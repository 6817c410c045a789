import { canaryBucket } from '../engine/hashes/canary.ts';
import { izanamiBucket } from '../engine/hashes/izanami.ts';
import { isWithinHours, parseHour } from '../model/hours.ts';
import { wallClock } from '../model/time-zone.ts';

type Fields = Readonly<Record<string, unknown>>;

/** As in the engine, a rule with a parameter that makes no sense passes nobody. */
const RULES: Record<string, (parameters: Fields, context: Fields) => boolean> = {
  canary(parameters, context) {
    const percentage = readPercentage(parameters);
    const userId = textOf(context.userId);
    // Above 99 every bucket is inside, so no user is needed.
    return percentage > 99 || (userId !== '' && canaryBucket(userId, textOf(parameters.salt)) < percentage);
  },

  izanamiPercentage(parameters, context) {
    const userId = textOf(context.userId);
    return userId !== '' && izanamiBucket(userId) < readPercentage(parameters);
  },

  hourRange(parameters, { currentTime }) {
    const start = parseHour(textOf(parameters.start));
    const end = parseHour(textOf(parameters.end));
    const clock = wallClock(textOf(parameters.timeZone || 'UTC'));
    // The SDK's own date constraints go by the context's time too.
    const now = currentTime instanceof Date || typeof currentTime === 'string' ? +new Date(currentTime) : Date.now();
    if (start === undefined || end === undefined || !clock || Number.isNaN(now)) return false;
    return isWithinHours(clock(now), start, end);
  },
};

/**
 * Guidon's `canary`, `izanamiPercentage` and `hourRange`, for the `strategies` option of `unleash-client`.
 * Give it that package's `Strategy`, whose handling of constraints, segments and variants they inherit.
 */
export function guidonStrategies<Strategy extends object>(Base: new (name: string) => Strategy): Strategy[] {
  return Object.entries(RULES).map(([name, isEnabled]) => Object.assign(new Base(name), { isEnabled }));
}

function readPercentage(parameters: Fields): number {
  const percentage = Number(textOf(parameters.percentage));
  return percentage <= 100 ? percentage : 0;
}

function textOf(value: unknown): string {
  return typeof value === 'string' || typeof value === 'number' ? String(value) : '';
}
