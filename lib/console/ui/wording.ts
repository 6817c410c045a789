const LOCALE = 'en-GB';

export const LOCAL_ZONE = Intl.DateTimeFormat().resolvedOptions().timeZone;

export function count(amount: number, one: string, many = `${one}s`): string {
  return `${amount.toLocaleString(LOCALE)} ${amount === 1 ? one : many}`;
}

export function compact(amount: number): string {
  return amount.toLocaleString('en', { notation: 'compact', maximumFractionDigits: 1 });
}

/** The first few of a list that may hold thousands. */
export function someOf(items: readonly string[], shown = 3): string {
  const rest = items.length - shown;
  return items.slice(0, shown).join(', ') + (rest > 0 ? ` and ${rest.toLocaleString(LOCALE)} more` : '');
}

/** On the reader's own clock. Text that is no time is shown as it is. */
export function moment(time: string | number): string {
  const date = new Date(time);
  if (Number.isNaN(date.getTime())) return String(time);
  return date.toLocaleString(LOCALE, { dateStyle: 'medium', timeStyle: 'short' });
}

export function shortMoment(time: string | number): string {
  return new Date(time).toLocaleString(LOCALE, { day: 'numeric', month: 'short', hour: '2-digit', minute: '2-digit' });
}

const UNITS: [Intl.RelativeTimeFormatUnit, number][] = [
  ['year', 365 * 86_400],
  ['month', 30 * 86_400],
  ['day', 86_400],
  ['hour', 3600],
  ['minute', 60],
];

export function fromNow(time: string): string {
  const seconds = (Date.parse(time) - Date.now()) / 1000;
  const [unit, size] = UNITS.find(([, size]) => Math.abs(seconds) >= size) ?? [];
  return unit && size ? new Intl.RelativeTimeFormat(LOCALE).format(Math.round(seconds / size), unit) : 'just now';
}
