import { once } from '../once.ts';
import { nearest } from '../spelling.ts';
import type { Seen } from './context.ts';
import { quoteValue } from './diagnostics.ts';
import type { EvaluationState } from './evaluation-state.ts';
import type { Format } from './formats.ts';

/** Rules and contexts may have thousands of fields, and a pair of them is compared letter by letter. */
const FIELDS_COMPARED = 50;
const LONGEST_COMPARED = 64;

const fieldsOf = once((run: EvaluationState) => ({
  sent: new Set(run.fieldsSent()),
  near: new Map<string, string | undefined>(),
}));

/** For an explanation: why a rule could make nothing of a field, if it could not. */
export function remarkOn(
  run: EvaluationState,
  field: string,
  seen: Seen | undefined,
  format?: Format,
): string | undefined {
  if (seen === undefined) return run.everyone ? undefined : describeAbsence(field, run);
  const unread = format && [seen].flat().find((text) => format.read(text) === undefined);
  return unread === undefined ? undefined : `${quoteValue(unread)} is not ${format?.name}`;
}

function describeAbsence(field: string, run: EvaluationState): string {
  const { sent, near } = fieldsOf(run);
  if (sent.has(field)) return `${field} counts as absent: it holds no value that this rule can read`;
  if (!near.has(field) && near.size < FIELDS_COMPARED && field.length <= LONGEST_COMPARED) {
    const alike = [...sent].filter(({ length }) => Math.abs(length - field.length) <= 2);
    near.set(field, nearest(field, alike.slice(0, FIELDS_COMPARED)));
  }
  const meant = near.get(field);
  return `${field} is absent from the context${meant === undefined ? '' : `, which has ${quoteValue(meant)}`}`;
}
