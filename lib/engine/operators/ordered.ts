import type { SemVer } from 'semver';
import { INSTANT_FORM, parseInstant } from '../../model/instant.ts';
import { quoteValue } from '../diagnostics.ts';
import { loadSemverParse } from '../libraries.cjs';
import { type Operator, valueOperator } from './operator.ts';

/** Every order is false for NaN, which stands for a context value that cannot be read. */
type Order = (seen: number, wanted: number) => boolean;

export function numeric(holds: Order): Operator {
  return valueOperator((value, { operator }, diagnostics) => {
    const wanted = value.trim() === '' ? Number.NaN : Number(value);
    if (Number.isNaN(wanted))
      return diagnostics.error('value', `${operator} needs a number such as 12.5, not ${quoteValue(value)}`);
    return { matches: (seen) => holds(Number(seen), wanted) };
  });
}

export function dated(holds: Order): Operator {
  return valueOperator((value, { operator, contextName }, diagnostics) => {
    const wanted = parseInstant(/^[\d-]{10}$/.test(value) ? `${value}T00:00Z` : value);
    if (wanted === undefined)
      return diagnostics.error('value', `${operator} needs ${INSTANT_FORM}, not ${quoteValue(value)}`);
    if (contextName !== 'currentTime') {
      diagnostics.warning(
        'contextName',
        `${operator} reads the clock, not ${quoteValue(contextName)}; name "currentTime" instead`,
      );
    }
    return { matchesClock: (now) => holds(now, wanted) };
  });
}

/** A request compares one version with many constraints, and parsing is most of the cost. */
let lastSeen: { text: string; version: SemVer | null } = { text: '', version: null };

export function versioned(holds: Order): Operator {
  return valueOperator((value, { operator }, diagnostics) => {
    const parse = loadSemverParse();
    const wanted = parse(value);
    if (!wanted)
      return diagnostics.error('value', `${operator} needs a version such as 1.2.3, not ${quoteValue(value)}`);
    return {
      matches(text) {
        if (text !== lastSeen.text) lastSeen = { text, version: text.startsWith('v') ? null : parse(text) };
        return holds(lastSeen.version?.compare(wanted) ?? Number.NaN, 0);
      },
    };
  });
}
