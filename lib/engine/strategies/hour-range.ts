import { isWithinHours, parseHour } from '../../model/hours.ts';
import { textOf } from '../../model/parameters.ts';
import type { JsonObject } from '../../model/schemas.ts';
import { wallClock } from '../../model/time-zone.ts';
import { Broken, type Diagnostics } from '../diagnostics.ts';
import { badParameter } from './parameters.ts';
import type { RuleCompiler } from './rule.ts';
import { timed } from './timed.ts';

function hourOf(parameters: JsonObject, name: string, diagnostics: Diagnostics): number | Broken {
  return (
    parseHour(textOf(parameters, name)) ??
    badParameter(parameters, name, 'a time of day such as 9:05 or 22:00', diagnostics)
  );
}

export const hourRange: RuleCompiler = (parameters, diagnostics, scope) => {
  const start = hourOf(parameters, 'start', diagnostics);
  const end = hourOf(parameters, 'end', diagnostics);
  const timeZone = parameters.timeZone || scope.timeZone;
  const clock = typeof timeZone === 'string' ? wallClock(timeZone) : undefined;
  if (!clock) return badParameter({ timeZone }, 'timeZone', 'an IANA zone such as Europe/London', diagnostics);
  if (start instanceof Broken) return start;
  if (end instanceof Broken) return end;
  if (start === end)
    diagnostics.warning(
      'empty_hours',
      'end',
      'the range ends as it starts, so it never passes; a whole day is 0:00 to 24:00',
    );
  const message = `the time in ${timeZone} is from ${parameters.start} until ${parameters.end}`;
  const isAlwaysTheSame = Math.abs(end - start) % (24 * 60) === 0;
  const daily = isAlwaysTheSame ? undefined : `${start} to ${end} in ${timeZone}`;
  return timed(message, (now) => isWithinHours(clock(now), start, end), { daily });
};
