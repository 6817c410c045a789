const offsetFormats = new Map<string, Intl.DateTimeFormat>();

/**
 * What a zone's clocks show at an instant, as `2030-01-31 09:00:00`, or nothing if the year has no four digits.
 * It uses Intl, so that the check Lambda can show dates without loading luxon.
 */
export function wallTimeOf(instant: number, timeZone: string): string | undefined {
  const iso = new Date(instant + offsetAt(instant, timeZone)).toISOString();
  return /^\d{4}-/.test(iso) ? iso.slice(0, 19).replace('T', ' ') : undefined;
}

/** `2030-01-31 09:00:00` as `31/01/2030 09:00:00`. */
export function dayFirst(wallTime: string): string {
  return wallTime.replace(/^(\d{4})-(\d\d)-(\d\d)/, '$3/$2/$1');
}

function offsetAt(instant: number, timeZone: string): number {
  if (timeZone === 'UTC') return 0;
  let format = offsetFormats.get(timeZone);
  if (!format) {
    format = new Intl.DateTimeFormat('en-US', { timeZone, timeZoneName: 'longOffset' });
    offsetFormats.set(timeZone, format);
  }
  const [, sign, hours = 0, minutes = 0, seconds = 0] =
    /GMT([+-])(\d\d):(\d\d)(?::(\d\d))?/.exec(format.format(instant)) ?? [];
  return (sign === '-' ? -1000 : 1000) * (Number(hours) * 3600 + Number(minutes) * 60 + Number(seconds));
}
