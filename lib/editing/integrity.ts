import { flagProblems, type Problem, segmentProblems } from '../engine/index.ts';
import type { SetContent } from '../model/content.ts';
import { formatBytes, LIMITS } from '../model/limits.ts';
import { checkNesting, parse } from '../model/parse.ts';
import { type Flag, flagSchema, globalScriptSchema, segmentSchema } from '../model/schemas.ts';
import { checkEntitySize, checkSetSize } from '../model/size.ts';
import { quote, Refusal } from '../refusal.ts';

/** Leaves room for the levels that an export or a plan wraps around a strategy's parameters. */
const PARAMETER_NESTING = LIMITS.nesting - 8;

/** Visible ASCII without the toggle header's own separators. */
const HEADER_SAFE_NAME = /^[\x21-\x2b\x2d-\x3c\x3e-\x7e]+$/;

/** Something wrong with an edit that a set can hold all the same. The engine takes such a rule as off. */
export interface Finding {
  message: string;
  /** What a direct write answers. Without it the finding is only ever a warning. */
  refusal?: { status: 400 | 409; code: string };
}

/**
 * The rules that every write obeys, in whichever dialect it came. It throws for what no set may hold and lists the
 * rest. Only what the edit brought in counts, so a flag that was imported with a bad rule can still be switched off.
 */
export function checkEdit(before: SetContent, after: SetContent): Finding[] {
  const flags = changed(before.flags, after.flags);
  const segments = changed(before.segments, after.segments);
  for (const flag of flags) checkFlag(flag);
  for (const segment of segments) {
    checkEntitySize('segment', segment.name, parse(segmentSchema, segment, `segment ${quote(segment.name)}`));
  }
  for (const script of changed(before.scripts, after.scripts)) {
    checkEntitySize('script', script.id, parse(globalScriptSchema, script, `script ${quote(script.id)}`));
  }
  checkSetSize(after);
  if (flags.some((flag) => flag.requestToggle)) checkToggleHeader(after);

  return [
    ...flags.flatMap((flag) => {
      const old = before.flags.get(flag.name);
      const problems = flag.archived ? [] : flagProblems(flag, after);
      return newFindings(`Flag ${quote(flag.name)}`, problems, () => (old ? flagProblems(old, before) : []));
    }),
    ...segments.flatMap((segment) => {
      const old = before.segments.get(String(segment.id));
      const known = (): Problem[] => (old ? segmentProblems(old) : []);
      return newFindings(`Segment ${quote(segment.name)}`, segmentProblems(segment), known);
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
  parse(flagSchema, flag, subject);
  for (const { parameters } of flag.strategies)
    checkNesting(parameters, `parameter list of ${subject}`, PARAMETER_NESTING);
  checkEntitySize('flag', flag.name, flag);
  if (flag.requestToggle && !HEADER_SAFE_NAME.test(flag.name)) {
    const rule = 'A flag with a requestToggle is named in a header: use visible ASCII without spaces, "," or "="';
    throw new Refusal(400, 'toggle_name', `${rule}, not ${quote(flag.name)}.`);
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

function newFindings(subject: string, problems: Problem[], knownProblems: () => Problem[]): Finding[] {
  if (problems.length === 0) return [];
  const known = new Set(knownProblems().map((problem) => problem.message));
  return problems
    .filter((problem) => !known.has(problem.message))
    .map(({ field, message, severity }) => ({
      message: `${subject}, ${field}: ${message}`,
      refusal: severity === 'error' ? { status: 400, code: 'invalid_rule' } : undefined,
    }));
}

function* brokenReferences(before: SetContent, after: SetContent): Generator<Finding> {
  const isLive = (content: SetContent, name: string): boolean => content.flags.get(name)?.archived === false;
  for (const flag of after.flags.values()) {
    if (flag.archived) continue;
    for (const { feature } of flag.dependencies) {
      if (!isLive(before, feature) || isLive(after, feature)) continue;
      const message = `Flag ${quote(flag.name)} depends on ${quote(feature)}. Remove that dependency first.`;
      yield { message, refusal: { status: 409, code: 'flag_in_use' } };
    }
    for (const { segments } of flag.strategies) {
      for (const id of segments) {
        const segment = before.segments.get(String(id));
        if (!segment || after.segments.has(String(id))) continue;
        const message = `Flag ${quote(flag.name)} uses the segment ${quote(segment.name)}. Take it out there first.`;
        yield { message, refusal: { status: 409, code: 'segment_in_use' } };
      }
    }
  }
}
