import type { Constraint } from '../model/schemas.ts';
import { cleanValues } from '../model/values.ts';
import { quote } from '../refusal.ts';
import { type Mistake, under } from './mistake.ts';
import { hasHiddenCharacters, hiddenCharacters, looksOf } from './names.ts';
import { type ItemKind, idKind, lintItems, PART_OF_VALUE, WHOLE_VALUE } from './pasted.ts';

const ITEM_KINDS = new Map<string, ItemKind>([
  ['IN', WHOLE_VALUE],
  ['NOT_IN', WHOLE_VALUE],
  ['STR_STARTS_WITH', PART_OF_VALUE],
  ['STR_ENDS_WITH', PART_OF_VALUE],
  ['STR_CONTAINS', PART_OF_VALUE],
  ['IN_CIDR', idKind('address')],
]);

/** Under `DATE_` operators, fields that hold no date, and names that were meant for the clock. */
const NO_DATE = /^(userid|sessionid|remoteaddress|environment|appname|current[_-]?(time|date)|now)$/;

/** What is wrong with each constraint taken alone. */
export function lintConstraints(constraints: readonly Constraint[]): Mistake[] {
  return constraints.flatMap((constraint, index) =>
    under(`constraints[${index}]`, [...lintField(constraint), ...lintOperand(constraint)]),
  );
}

function lintField({ contextName, operator }: Constraint): Mistake[] {
  const wrong = (message: string): Mistake[] => [{ code: 'wrong_field', path: 'contextName', message }];
  if (contextName.trim() === '') return wrong('the constraint names no field of the context; name one');
  if (hasHiddenCharacters(contextName)) return [hiddenCharacters('contextName', contextName)];
  if (contextName === 'currentTime') {
    const neverMatches = /^(NUM_|SEMVER_|IN_CIDR)/.test(operator);
    return neverMatches
      ? wrong('currentTime is a date, which this operator cannot read; use DATE_AFTER or DATE_BEFORE')
      : [];
  }
  if (!operator.startsWith('DATE_') || !NO_DATE.test(looksOf(contextName))) return [];
  return wrong(`this looks for a date in the context's ${quote(contextName)}; for the clock, name "currentTime"`);
}

function lintOperand(constraint: Constraint): Mistake[] {
  const { contextName, operator, value, values, inverted = false } = constraint;
  const field = quote(contextName);
  const blank = (path: string, what: string): Mistake => ({
    code: 'blank_value',
    path,
    message: `${what} is found in every ${field}; fill it in, or remove it`,
  });
  if (operator === 'REGEX') return value === '' ? [blank('value', 'an empty pattern')] : [];

  const kind = ITEM_KINDS.get(operator);
  if (!kind || !values) return [];
  const items = cleanValues(values);
  if (items.length === 0) {
    const who = (operator === 'NOT_IN') !== inverted ? 'everybody' : 'nobody';
    const fix = value ? `${operator} does not read "value", so move that into "values"` : 'add values, or remove it';
    return [
      { code: 'empty_list', path: 'values', message: `the list for ${field} is empty, so ${who} meets it; ${fix}` },
    ];
  }
  const blanks = kind === PART_OF_VALUE && items.includes('') ? [blank('values', 'a blank value')] : [];
  return [...blanks, ...lintItems(items, 'values', kind)];
}
