import { nearest } from '../spelling.ts';
import type { Seen } from './context.ts';
import { quoteValue } from './diagnostics.ts';
import type { EvaluationState } from './evaluation-state.ts';
import type { Format } from './formats.ts';

/** A context may have thousands of fields, and each is compared letter by letter. */
const FIELDS_COMPARED = 100;

const absences = new WeakMap<EvaluationState, Map<string, string>>();

/** For an explanation: why a rule could make nothing of a field, if it could not. */
export function remarkOn(
  run: EvaluationState,
  field: string,
  seen: Seen | undefined,
  format?: Format,
): string | undefined {
  if (seen === undefined) {
    if (run.everyone) return undefined;
    const known = absences.get(run) ?? new Map<string, string>();
    absences.set(run, known);
    if (!known.has(field)) known.set(field, describeAbsence(field, run.fieldsSent()));
    return known.get(field);
  }
  const unread = format && [seen].flat().find((text) => format.read(text) === undefined);
  return unread === undefined ? undefined : `${quoteValue(unread)} is not ${format?.name}`;
}

function describeAbsence(field: string, sent: string[]): string {
  if (sent.includes(field)) return `${field} counts as absent: it holds no value that this rule can read`;
  const alike = sent.filter(({ length }) => Math.abs(length - field.length) <= 2).slice(0, FIELDS_COMPARED);
  const near = nearest(field, alike);
  return `${field} is absent from the context${near === undefined ? '' : `, which has ${quoteValue(near)}`}`;
}
