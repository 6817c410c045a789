import { type Finding, flagFinding } from '../finding.ts';
import type { SetContent } from '../model/content.ts';
import { formatBytes, LIMITS } from '../model/limits.ts';
import { checkNesting, parse } from '../model/parse.ts';
import { lostParents } from '../model/references.ts';
import { type Flag, flagSchema, globalScriptSchema, type Segment, segmentSchema } from '../model/schemas.ts';
import { checkEntitySize, checkSetSize } from '../model/size.ts';
import { sdkBytesIfGrown } from '../portability/sdk-size.ts';
import { quote, Refusal } from '../refusal.ts';
import { dependentFlags, flagFlaws, newFlaws, scriptRef, segmentFlaws, toFinding } from './rule-findings.ts';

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
  checkSetSize(after, (content) => sdkBytesIfGrown(before, content));
  if (flags.some((flag) => flag.requestToggle)) checkToggleHeader(after);

  const inFlag = (flag: Flag): Finding[] => {
    const old = before.flags.get(flag.name);
    const flaws = flag.archived ? [] : newFlaws(flagFlaws(flag, after), () => (old ? flagFlaws(old, before) : []));
    return flaws.map((flaw) =>
      toFinding({ kind: 'flag', name: flag.name }, { ...flaw, path: pathAsWritten(flag.name, flaw.path) }),
    );
  };
  const inSegment = (segment: Segment): Finding[] => {
    const old = before.segments.get(String(segment.id));
    const flaws = newFlaws(segmentFlaws(segment, after), () => (old ? segmentFlaws(old, before) : []));
    return flaws.map((flaw) => toFinding({ kind: 'segment', name: segment.name }, flaw));
  };
  return [
    ...flags.flatMap(inFlag),
    ...segments.flatMap(inSegment),
    ...brokenReferences(before, after),
    // What a flag can be refused for without being edited is a broken reference, which has been told of.
    ...dependentFlags(before, after)
      .flatMap(inFlag)
      .filter(({ refusal }) => !refusal),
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

function* brokenReferences(before: SetContent, after: SetContent): Generator<Finding> {
  yield* lostParents(before, after);
  for (const flag of after.flags.values()) {
    if (flag.archived) continue;
    const refs = flag.strategies.flatMap((strategy) => scriptRef(strategy) ?? []);
    if (
      before.flags.get(flag.name) === flag &&
      refs.some((ref) => before.scripts.has(ref) && !after.scripts.has(ref))
    ) {
      const message = `A global script is removed, and now counts as off in ${quote(flag.name)}.`;
      yield flagFinding('script_removed', flag.name, message, 'strategies');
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
