import { InvalidArgumentError } from 'commander';
import { INSTANT_FORM, parseInstant } from '../model/instant.ts';
import { parsePercentage } from '../transfer/files/parameters.ts';

const UNIT_MS: Readonly<Record<string, number>> = { m: 60_000, h: 3_600_000, d: 86_400_000, w: 604_800_000 };

export function wholeNumber(text: string): number {
  if (!/^\d{1,15}$/.test(text)) throw new InvalidArgumentError('Give a whole number.');
  return Number(text);
}

export function percentage(text: string): number {
  const value = parsePercentage(text);
  if (value !== undefined && Number.isInteger(value) && value <= 100) return value;
  throw new InvalidArgumentError('Give a whole percentage from 0 to 100, such as 25 or 25%.');
}

/** The time that `+2h` or `7d` from now comes to. */
export function fromNow(text: string): string | undefined {
  const [, count, unit = ''] = /^\+?(\d{1,5})([mhdw])$/.exec(text) ?? [];
  return count && new Date(Date.now() + Number(count) * (UNIT_MS[unit] ?? 0)).toISOString();
}

export function instant(text: string): string {
  const time = parseInstant(fromNow(text) ?? text);
  if (time === undefined) throw new InvalidArgumentError(`Give ${INSTANT_FORM}, or a span from now such as 7d.`);
  return new Date(time).toISOString();
}

export type Pair = [name: string, value: string];

/** For an option that is repeated, each time as `name=value`. A flag's name may hold "=", and so may a property's value. */
export function pairs(
  splitAt: 'first' | 'last',
  { mayRepeat = false } = {},
): (text: string, earlier?: Pair[]) => Pair[] {
  return (text, earlier = []) => {
    const mark = splitAt === 'first' ? text.indexOf('=') : text.lastIndexOf('=');
    if (mark < 1) throw new InvalidArgumentError('Write it as name=value.');
    const name = text.slice(0, mark);
    if (!mayRepeat && earlier.some(([other]) => other === name))
      throw new InvalidArgumentError('That name is given twice.');
    return [...earlier, [name, text.slice(mark + 1)]];
  };
}

/** The end of a command's help. */
export function examples(...lines: string[]): string {
  return `\nExamples:\n${lines.map((line) => `  guidon ${line}`).join('\n')}`;
}
