import type { SemVer } from 'semver';
import { parseDate, parseDecimal } from '../model/values.ts';
import { type Network, parseNetwork } from './addresses.ts';
import { loadSemverParse } from './libraries.cjs';

/** What an operator needs a context value to be. A value that is something else matches nothing. */
export interface Format<Value = unknown> {
  /** For explanations: "4.2" is not … */
  name: string;
  read(text: string): Value | undefined;
  /** What one reading costs, for `EvaluationState.spend`. */
  steps: number;
}

/** It remembers its last value: a request holds one value against many rules, and parsing is most of the cost. */
function format<Value>(name: string, steps: number, parse: (text: string) => Value | undefined): Format<Value> {
  let lastText = '';
  let last: Value | undefined;
  const read = (text: string): Value | undefined => {
    if (text !== lastText) [lastText, last] = [text, parse(text)];
    return last;
  };
  return { name, steps, read };
}

export const NUMBER = format('a decimal number such as 12.5', 100, parseDecimal);

export const DATE = format('a date such as 2030-01-31 or 2030-01-31T09:00:00Z', 1500, parseDate);

export const VERSION = format<SemVer>('a full version such as 4.2.0, with no "v"', 10_000, (text) =>
  text.startsWith('v') ? undefined : (loadSemverParse()(text) ?? undefined),
);

export const ADDRESS = format<Network>('an IP address such as 192.0.2.7', 10_000, parseNetwork);
