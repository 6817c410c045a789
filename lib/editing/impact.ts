import { isDeepStrictEqual } from 'node:util';
import { hasPatterns, patternLimits } from '../engine/index.ts';
import type { Finding } from '../finding.ts';
import { isLive, type SetContent, type SetEntities } from '../model/content.ts';
import { scriptIdsOf, segmentIdsOf } from '../model/references.ts';
import type { Flag } from '../model/schemas.ts';
import type { AliasRecord } from '../store/catalog.ts';
import { Audiences, type SetVersion } from './audience.ts';
import { type Comparison, type Moment, type Purpose, warningsFor } from './impact-warnings.ts';
import type { FlagReach, ReachChange } from './plan-schema.ts';

export type Intent = NonNullable<Purpose['intent']>;

/** So many scheduled times are looked at for one flag, and so many strategies at such times for one edit. */
const MOMENTS_A_FLAG = 128;
const SCHEDULED_WORK = 50_000;

export interface Impact {
  reach: ReachChange[];
  warnings: Finding[];
}

/**
 * What an edit does to users. If it changes any caller's verdict or variant for a flag, now or at a scheduled time,
 * that flag is in `reach`. It compares rules and runs no user through them, so it errs only by listing too much.
 */
export function describeImpact(
  before: SetVersion,
  after: SetVersion,
  { aliases, now, ...purpose }: Purpose & { aliases: readonly AliasRecord[]; now: number },
): Impact {
  const names = touchedFlags(before, after);
  if (names.length === 0) return { reach: [], warnings: [] };
  const [was, is] = [new Audiences(before, aliases, now), new Audiences(after, aliases, now)];
  const impact: Impact = { reach: [], warnings: [] };
  let work = SCHEDULED_WORK;

  for (const name of names) {
    const instants = [...new Set([...was.instants(name), ...is.instants(name)])].filter((instant) => instant > now);
    const cost = weightOf(was, name) + weightOf(is, name);
    const later = instants.sort((a, b) => a - b).slice(0, Math.min(MOMENTS_A_FLAG, Math.floor(work / cost)));
    work -= later.length * cost;
    const momentAt = (at: number): Moment => ({ at, before: was.at(name, at), after: is.at(name, at) });
    const present = momentAt(now);
    const moments = [present, ...later.map(momentAt)].filter(
      (each) => each.before.fingerprint !== each.after.fingerprint,
    );

    const comparison: Comparison = { name, was, is, present, moments, sets: [before.set, after.set] };
    const warnings = warningsFor(comparison, purpose);
    impact.warnings.push(...warnings);
    const isSwitched = present.before.reach.enabled !== present.after.reach.enabled;
    if (moments.length > 0 || isSwitched || later.length < instants.length) {
      impact.reach.push(toReachChange(comparison, warnings));
    }
  }
  // A thousand new flags must not push a kill switch that is undone off the list.
  const rank = ({ name, widens }: ReachChange): number => (widens ? Number(!isLive(before.content, name)) : 2);
  impact.reach.sort((a, b) => rank(a) - rank(b));
  return impact;
}

function toReachChange({ name, is, present, moments }: Comparison, warnings: Finding[]): ReachChange {
  const [before, after] = [present.before.reach, present.after.reach];
  const gap = ({ before, after }: Moment): number =>
    Math.abs(after.reach.share - before.reach.share) + Number(after.reach.targeted !== before.reach.targeted);
  const peak = moments.reduce((widest, moment) => (gap(moment) > gap(widest) ? moment : widest), present);
  const bypass = is.stillServed(name, present.at);
  return {
    name,
    before,
    after,
    widens: (after.enabled && !before.enabled) || moments.some((each) => grows(each.before.reach, each.after.reach)),
    ...(peak !== present && {
      later: { at: new Date(peak.at).toISOString(), before: peak.before.reach, after: peak.after.reach },
    }),
    ...(warnings.some(({ code }) => code === 'users_move' || code === 'variants_move') && { moves: true }),
    ...(bypass && { stillServed: { ...bypass, aliases: bypass.aliases.slice(0, 20) } }),
  };
}

function grows(from: FlagReach, to: FlagReach): boolean {
  return to.share > from.share || (to.targeted && !from.targeted && from.share < 100);
}

/** Roughly what it takes to work out a flag's audience once. */
function weightOf(side: Audiences, name: string): number {
  const parents = side.flag(name)?.dependencies.map(({ feature }) => feature) ?? [];
  const strategies = [name, ...parents].flatMap((each) => side.flag(each)?.strategies ?? []);
  const inSegment = (id: number): number => side.content.segments.get(String(id))?.constraints?.length ?? 0;
  const counts = strategies.flatMap(({ constraints, segments }) => [
    1 + constraints.length,
    ...segments.map(inSegment),
  ]);
  return counts.reduce((sum, count) => sum + count, 1);
}

/** The flags whose own rules differ, or a segment, script, parent or time zone on which they rely. Sorted by name. */
function touchedFlags({ set: was, content: before }: SetVersion, { set: is, content: after }: SetVersion): string[] {
  const flags = differing(before, after, 'flags', rulesOf);
  const segments = differing(before, after, 'segments', ({ constraints }) => constraints);
  const scripts = differing(before, after, 'scripts', ({ source }) => source);
  const isRezoned = was.timeZone !== is.timeZone;
  if (isRezoned || segments.size + scripts.size > 0) {
    for (const flag of after.flags.values()) {
      const usesSegment = segmentIdsOf(flag).some((id) => segments.has(String(id)));
      if (isRezoned || usesSegment || scriptIdsOf(flag).some((id) => scripts.has(id))) flags.add(flag.name);
    }
  }
  // Heavy patterns share one budget, so a flag can be cut off by an edit of another.
  const edited = [before, after].flatMap((content) => [
    ...[...flags].flatMap((name) => content.flags.get(name) ?? []),
    ...[...segments].flatMap((id) => content.segments.get(id) ?? []),
  ]);
  const movesBudget = edited.some(hasPatterns);
  for (const flag of movesBudget ? after.flags.values() : []) {
    if (!isDeepStrictEqual(patternLimits(flag, before), patternLimits(flag, after))) flags.add(flag.name);
  }
  const children = [...after.flags.values()].filter((flag) =>
    flag.dependencies.some(({ feature }) => flags.has(feature)),
  );
  return [...new Set([...flags, ...children.map(({ name }) => name)])].sort();
}

function rulesOf({ enabled, archived, strategies, variants, dependencies, requestToggle, valueType }: Flag): unknown {
  return [enabled, archived, strategies, variants, dependencies, requestToggle, valueType];
}

function differing<Kind extends keyof SetContent>(
  before: SetContent,
  after: SetContent,
  kind: Kind,
  read: (entity: SetEntities[Kind]) => unknown,
): Set<string> {
  const [a, b] = [before[kind], after[kind]];
  const differs = (x?: SetEntities[Kind], y?: SetEntities[Kind]): boolean =>
    x !== y && !isDeepStrictEqual(x && read(x), y && read(y));
  return new Set([...a.keys(), ...b.keys()].filter((key) => differs(a.get(key), b.get(key))));
}
