import { DateTime, IANAZone } from 'luxon';
import { parseInstant } from '../../model/instant.ts';
import { quote, Refusal } from '../../refusal.ts';
import { wallTimeOf } from './wall-time.ts';

/** Two digits each: `1/2/2030` is how American spreadsheets write 2 January. */
const DAY_FIRST = /^(\d\d)[/.](\d\d)[/.](\d{4})/;
const DATE =
  /^(\d{4})[-/](\d\d?)[-/](\d\d?)(?:(?:T| +)(\d\d?)(:\d\d(?::\d\d(?:[.,]\d+)?)?) ?(Z|[+-](?:[01]\d|2[0-3])(?::?[0-5]\d)?)?)?$/;

/** A date as someone wrote it. Without an offset, `time` is a reading of the set's clocks, held as if in UTC. */
export interface WrittenDate {
  text: string;
  time: DateTime<true>;
  hasTime: boolean;
  hasOffset: boolean;
}

export function parseDate(text: string): WrittenDate | undefined {
  const match = DATE.exec(text.trim().toUpperCase().replace(DAY_FIRST, '$3-$2-$1'));
  if (!match) return undefined;
  const [, year, month, day, hour, rest = ':00', offset] = match;
  const two = (digits = '0'): string => digits.padStart(2, '0');
  const iso = `${year}-${two(month)}-${two(day)}T${two(hour)}${rest}${offset ?? 'Z'}`;
  const time = DateTime.fromISO(iso, { setZone: true });
  return time.isValid ? { text, time, hasTime: hour !== undefined, hasOffset: offset !== undefined } : undefined;
}

/**
 * The ISO time to store. A date that says what `stored` is shown as leaves it alone: the shown form has no fraction
 * of a second, and does not tell the two halves of a repeated hour apart.
 */
export function instantToStore(date: WrittenDate, field: string, timeZone: string, stored: string): string {
  const { time, hasOffset } = date;
  const known = parseInstant(stored);
  if (known !== undefined && isShownAs(known, date, timeZone)) return stored;
  const zoned = hasOffset ? time : inZone(date, field, timeZone);
  const utc = new Date(zoned.toMillis()).toISOString();
  // West of Greenwich, the customary "31/12/9999 23:59:59" is in the year 10000 in UTC.
  return parseInstant(utc) === undefined ? String(zoned.toISO()) : utc;
}

/** An instant with its offset, if the zone's clocks show its time twice. */
export function repeatedTime(instant: number, timeZone: string): string | undefined {
  const time = DateTime.fromMillis(instant, { zone: IANAZone.create(timeZone) });
  return time.isValid && time.getPossibleOffsets().length > 1 ? time.toISO({ suppressMilliseconds: true }) : undefined;
}

function isShownAs(instant: number, { time, hasOffset }: WrittenDate, timeZone: string): boolean {
  if (hasOffset) return time.toMillis() === instant;
  return time.millisecond === 0 && wallTimeOf(instant, timeZone) === wallTimeOf(time.toMillis(), 'UTC');
}

function inZone({ text, time }: WrittenDate, field: string, timeZone: string): DateTime {
  const zoned = time.setZone(IANAZone.create(timeZone), { keepLocalTime: true });
  const subject = `parameters.${field}: ${quote(text)}`;
  if (zoned.toISO({ includeOffset: false }) !== time.toISO({ includeOffset: false })) {
    const message = `${subject} does not exist in ${timeZone}: the clocks skip it. Choose a time before or after.`;
    throw new Refusal(400, 'skipped_time', message);
  }
  const readings = zoned.getPossibleOffsets().map((reading) => reading.toISO({ suppressMilliseconds: true }));
  if (readings.length > 1) {
    const message = `${subject} comes twice in ${timeZone}, as the clocks go back. Write ${readings.join(' or ')}.`;
    throw new Refusal(400, 'ambiguous_time', message);
  }
  return zoned;
}
