import type { ShownFinding } from '../../editing/plan-schema.ts';
import { quote } from '../../refusal.ts';
import { nearest } from '../../spelling.ts';
import { PARAMETERS } from './parameters.ts';
import type { Cursor } from './reading.ts';
import { type Fields, isBlank, type Tree } from './tree.ts';

// Likely mistakes that only a file's own text shows. Those that show in the stored flag are found by every write.

/** What follows when a field is left out. */
const WITHOUT: Readonly<Record<string, string>> = {
  constraints: 'no constraint limits who matches',
  segments: 'no segment is given',
  values: 'the list has no values',
  dependencies: 'the flag depends on no other',
  features: 'the file has no flags',
  ramp: 'the rollout has no steps',
};

/** For a list or a mapping whose lines are gone, or commented out. */
export function warnOfBlank(cursor: Cursor): void {
  const field = String(cursor.path.at(-1));
  const isSegmentRules = field === 'constraints' && cursor.subject.kind === 'segment';
  const effect = isSegmentRules ? 'the file gives the segment no rules' : (WITHOUT[field] ?? 'it counts as left out');
  cursor.warn('blank_field', `this is blank, so ${effect}. Fill it in, or remove the line.`);
}

/** Leaves out each blank field whose emptiness a check of the rule itself has reported. */
export function withoutRepeats<F extends ShownFinding>(findings: readonly F[], others: readonly ShownFinding[]): F[] {
  const placeOf = ({ subject, path }: ShownFinding): string => `${subject.kind} ${path} ${subject.name}`;
  const reported = new Set(others.filter(({ code }) => code === 'empty_list' || code === 'invalid_rule').map(placeOf));
  return findings.filter((finding) => finding.code !== 'blank_field' || !reported.has(placeOf(finding)));
}

export function lintStrategies(strategies: Tree | undefined, cursor: Cursor): void {
  if (strategies?.kind !== 'list' || strategies.items.length > 0) return;
  cursor.warn('no_strategies', 'with no strategies, an enabled flag is on for everybody. For nobody, switch it off.');
}

export function lintParameters(strategy: string, parameters: Fields, cursor: Cursor): void {
  const kinds = PARAMETERS.get(strategy);
  const absent = [...(kinds?.keys() ?? [])].filter((name) => !parameters.has(name));
  for (const [name, { value }] of parameters) {
    if (isBlank(value)) warnOfBlank(cursor.into(name));
    const meant = !kinds?.has(name) && nearest(name, absent);
    if (meant) cursor.into(name).warn('misspelt_field', `${strategy} ignores ${quote(name)}. Did you mean "${meant}"?`);
  }
}
