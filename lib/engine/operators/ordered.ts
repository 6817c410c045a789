import { INSTANT_FORM } from '../../model/instant.ts';
import { parseDate, parseRuleNumber } from '../../model/values.ts';
import { quoteValue } from '../diagnostics.ts';
import { DATE, NUMBER, VERSION } from '../formats.ts';
import { loadSemverParse } from '../libraries.cjs';
import { type Operator, valueOperator } from './operator.ts';

/** Every order is false for NaN, which stands for a context value that cannot be read. */
type Order = (seen: number, wanted: number) => boolean;

export function numeric(holds: Order): Operator {
  return valueOperator((value, { operator }, diagnostics) => {
    const wanted = parseRuleNumber(value);
    if (wanted === undefined)
      return diagnostics.error('value', `${operator} needs a number such as 12.5, not ${quoteValue(value)}`);
    return { format: NUMBER, matches: (seen) => holds(NUMBER.read(seen) ?? Number.NaN, wanted) };
  });
}

export function dated(holds: Order): Operator {
  return valueOperator((value, { operator, contextName }, diagnostics) => {
    const wanted = parseDate(value);
    if (wanted === undefined)
      return diagnostics.error('value', `${operator} needs ${INSTANT_FORM}, not ${quoteValue(value)}`);
    if (contextName === 'currentTime') return { matchesClock: (now) => holds(now, wanted) };
    return { format: DATE, matches: (seen) => holds(DATE.read(seen) ?? Number.NaN, wanted) };
  });
}

export function versioned(holds: Order): Operator {
  return valueOperator((value, { operator }, diagnostics) => {
    const wanted = loadSemverParse()(value);
    if (!wanted)
      return diagnostics.error('value', `${operator} needs a version such as 1.2.3, not ${quoteValue(value)}`);
    return { format: VERSION, matches: (seen) => holds(VERSION.read(seen)?.compare(wanted) ?? Number.NaN, 0) };
  });
}
