import { flagProblems, type Problem, segmentProblems } from '../engine/index.ts';
import { type Finding, flagFinding, type Subject } from '../finding.ts';
import { isLive, type SetContent } from '../model/content.ts';
import { formatBytes, LIMITS } from '../model/limits.ts';
import { checkNesting, parse } from '../model/parse.ts';
import { type Flag, flagSchema, globalScriptSchema, segmentSchema } from '../model/schemas.ts';
import { checkEntitySize, checkSetSize } from '../model/size.ts';
import { quote, Refusal } from '../refusal.ts';

/** Leaves room for the levels that an export or a plan wraps around a strategy's parameters. */
const PARAMETER_NESTING = LIMITS.nesting - 8;

/** Visible ASCII without the toggle header's own separators. */
const HEADER_SAFE_NAME = /^[\x21-\x2b\x2d-\x3c\x3e-\x7e]+$/;

/** Turns a path in a stored flag into the path in the flag as its author wrote it. */
export type PathAsWritten = (flag: string, path: string) => string;

/**
 * The rules that every write obeys, in whichever dialect it came. It throws for what no set may hold and lists the
 * rest. Only what the edit brought in counts, so a flag that was imported with a bad rule can still be switched off.
 */
export function checkEdit(before: SetContent, after: SetContent, pathAsWritten: PathAsWritten): Finding[] {
  const flags = changed(before.flags, after.flags);
  const segments = changed(before.segments, after.segments);
  for (const flag of flags) checkFlag(flag);
  for (const segment of segments) {
    checkEntitySize(
      'segment',
      segment.name,
      parse(segmentSchema, segment, `segment ${quote(segment.name)}`, { kind: 'segment', name: segment.name }),
    );
  }
  for (const script of changed(before.scripts, after.scripts)) {
    checkEntitySize(
      'script',
      script.id,
      parse(globalScriptSchema, script, `script ${quote(script.id)}`, { kind: 'script', name: script.id }),
    );
  }
  checkSetSize(after);
  if (flags.some((flag) => flag.requestToggle)) checkToggleHeader(after);

  return [
    ...flags.flatMap((flag) => {
      const old = before.flags.get(flag.name);
      const problems = flag.archived ? [] : flagProblems(flag, after);
      const placed = problems.map((problem) => ({ ...problem, field: pathAsWritten(flag.name, problem.field) }));
      return newFindings({ kind: 'flag', name: flag.name }, placed, () => (old ? flagProblems(old, before) : []));
    }),
    ...segments.flatMap((segment) => {
      const old = before.segments.get(String(segment.id));
      const known = (): Problem[] => (old ? segmentProblems(old) : []);
      return newFindings({ kind: 'segment', name: segment.name }, segmentProblems(segment), known);
    }),
    ...brokenReferences(before, after),
  ];
}

/** The entities that an edit put. Those that it left alone are the same objects as before. */
export function changed<T>(before: ReadonlyMap<string, T>, after: ReadonlyMap<string, T>): T[] {
  const entities: T[] = [];
  for (const [key, entity] of after) if (before.get(key) !== entity) entities.push(entity);
  return entities;
}

function checkFlag(flag: Flag): void {
  const subject = `flag ${quote(flag.name)}`;
  const about = { kind: 'flag', name: flag.name } as const;
  parse(flagSchema, flag, subject, about);
  for (const { parameters } of flag.strategies)
    checkNesting(parameters, `parameter list of ${subject}`, PARAMETER_NESTING);
  checkEntitySize('flag', flag.name, flag);
  if (flag.requestToggle && !HEADER_SAFE_NAME.test(flag.name)) {
    const rule = 'A flag with a requestToggle is named in a header: use visible ASCII without spaces, "," or "="';
    throw new Refusal(400, 'toggle_name', `${rule}, not ${quote(flag.name)}.`, { subject: about, path: 'name' });
  }
}

function checkToggleHeader(content: SetContent): void {
  const longest = [...content.flags.values()]
    .flatMap(({ name, archived, requestToggle }) =>
      requestToggle && !archived ? `${name}:${requestToggle.versions}=on` : [],
    )
    .join(',');
  if (longest.length > LIMITS.toggleHeaderBytes) {
    const limit = formatBytes(LIMITS.toggleHeaderBytes);
    const message = `The list of request toggles would be ${longest.length} bytes, past the header limit of ${limit}.`;
    throw new Refusal(400, 'toggle_header_limit', `${message} Remove the requestToggle of an older flag.`);
  }
}

function newFindings(subject: Subject, problems: Problem[], knownProblems: () => Problem[]): Finding[] {
  if (problems.length === 0) return [];
  const known = new Set(knownProblems().map((problem) => problem.message));
  return problems
    .filter((problem) => !known.has(problem.message))
    .map(({ field, message, severity }) => ({
      code: severity === 'error' ? 'invalid_rule' : 'unusable_rule',
      subject,
      path: field,
      message: `${subject.kind === 'flag' ? 'Flag' : 'Segment'} ${quote(subject.name)}, ${field}: ${message}`,
      refusal: severity === 'error' ? 400 : undefined,
    }));
}

function* brokenReferences(before: SetContent, after: SetContent): Generator<Finding> {
  for (const flag of after.flags.values()) {
    if (flag.archived) continue;
    for (const { feature } of flag.dependencies) {
      if (!isLive(before, feature) || isLive(after, feature)) continue;
      const message = `Flag ${quote(flag.name)} depends on ${quote(feature)}. Remove that dependency first.`;
      yield { ...flagFinding('flag_in_use', flag.name, message, 'dependencies'), refusal: 409 };
    }
    for (const { segments } of flag.strategies) {
      for (const id of segments) {
        const segment = before.segments.get(String(id));
        if (!segment || after.segments.has(String(id))) continue;
        const message = `Flag ${quote(flag.name)} uses the segment ${quote(segment.name)}. Take it out there first.`;
        yield { ...flagFinding('segment_in_use', flag.name, message, 'strategies'), refusal: 409 };
      }
    }
  }
}
