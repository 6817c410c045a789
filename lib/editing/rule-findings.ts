import { flagProblems, type Problem, segmentProblems } from '../engine/index.ts';
import type { Finding, Subject } from '../finding.ts';
import { lintFlag, lintSegment, type Mistake } from '../lint/index.ts';
import type { SetContent } from '../model/content.ts';
import { textOf } from '../model/parameters.ts';
import type { Flag, Segment, Strategy } from '../model/schemas.ts';
import { quote } from '../refusal.ts';

/** A rule that cannot be evaluated, or a likely mistake. */
export interface Flaw extends Pick<Finding, 'code' | 'path' | 'message'> {
  isMistake: boolean;
}

export function flagFlaws(flag: Flag, content: SetContent): Flaw[] {
  return toFlaws(flagProblems(flag, content), lintFlag(flag, content));
}

export function segmentFlaws(segment: Segment, content: SetContent): Flaw[] {
  return toFlaws(segmentProblems(segment, content), lintSegment(segment, content));
}

function toFlaws(problems: Problem[], mistakes: Mistake[]): Flaw[] {
  return [
    ...problems.map(({ code, field, message }) => ({ code, path: field, message, isMistake: false })),
    ...mistakes.map((mistake) => ({ ...mistake, isMistake: true })),
  ];
}

export function toFinding(subject: Subject, { code, path, message }: Flaw): Finding {
  const named = `${subject.kind === 'flag' ? 'Flag' : 'Segment'} ${quote(subject.name)}`;
  return {
    code,
    subject,
    path,
    message: `${named}, ${path}: ${message}`,
    ...(code === 'invalid_rule' && { refusal: 400 }),
  };
}

/** The flaws that were not there before. One that has only moved is not new, but a second of its kind is. */
export function newFlaws(flaws: Flaw[], earlierFlaws: () => Flaw[]): Flaw[] {
  if (flaws.length === 0) return [];
  const left = new Map<string, number>();
  for (const { message } of earlierFlaws()) left.set(message, (left.get(message) ?? 0) + 1);
  return flaws.filter(({ code, message }) => {
    const count = left.get(message) ?? 0;
    // A bad rule that was imported may be copied, as a ramp does with its rollout.
    if (code !== 'invalid_rule') left.set(message, count - 1);
    return count <= 0;
  });
}

export function scriptRef({ name, parameters }: Strategy): string | undefined {
  return name === 'globalScript' ? textOf(parameters, 'ref') : undefined;
}

/** The flags that an edit left alone, but whose parent, segment or global script it put. */
export function dependentFlags(before: SetContent, after: SetContent): Flag[] {
  const wasPut = (kind: 'flags' | 'segments' | 'scripts', key: string | undefined): boolean =>
    key !== undefined && after[kind].has(key) && before[kind].get(key) !== after[kind].get(key);
  const usesWhatWasPut = (strategy: Strategy): boolean =>
    strategy.segments.some((id) => wasPut('segments', String(id))) || wasPut('scripts', scriptRef(strategy));
  return [...after.flags.values()].filter(
    ({ name, dependencies, strategies }) =>
      (dependencies.some(({ feature }) => wasPut('flags', feature)) || strategies.some(usesWhatWasPut)) &&
      !wasPut('flags', name),
  );
}
