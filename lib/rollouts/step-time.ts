import { DateTime } from 'luxon';
import { parseInstant } from '../model/instant.ts';
import { quote, Refusal } from '../refusal.ts';

const WALL_CLOCK = /^(\d{4}-\d\d-\d\d)[T ](\d\d:\d\d)(:\d\d)?$/;

/** The instant that a step's `at` means: `now`, a time with its offset, or a time on the wall clock of a zone. */
export function instantOf(at: string, zone: string, now: number, field: string): number {
  const instant = at === 'now' ? now : parseInstant(at);
  if (instant !== undefined) return instant;

  const [, day, minute, second = ':00'] = WALL_CLOCK.exec(at) ?? [];
  const wanted = `${day}T${minute}${second}`;
  const time = DateTime.fromISO(wanted, { zone });
  if (!time.isValid || minute === '24:00') {
    const forms = '"now", a time such as 2030-01-31T09:00, or one with its offset such as 2030-01-31T09:00:00Z';
    throw new Refusal(400, 'invalid_time', `${field}: must be ${forms}, not ${quote(at)}.`);
  }
  if (time.toISO({ includeOffset: false, suppressMilliseconds: true }) !== wanted) {
    const message = `${field}: the clocks in ${zone} skip ${quote(at)} as they go forward. Choose another time.`;
    throw new Refusal(400, 'invalid_time', message);
  }
  // Where the clocks go back a time comes twice, and luxon's own choice would depend on today's date.
  return Math.min(...time.getPossibleOffsets().map((each) => each.toMillis()));
}
