import { isDeepStrictEqual } from 'node:util';
import * as z from 'zod';
import { planSchema } from '../editing/plan-schema.ts';
import { flagNotFound, isLive, liveFlags, type SetContent, type SetDraft } from '../model/content.ts';
import {
  bringTags,
  matchSegments,
  movedId,
  pick,
  scriptIdsOf,
  segmentIdsOf,
  someNames,
  withSegmentIds,
} from '../model/references.ts';
import type { Flag } from '../model/schemas.ts';
import { quote } from '../refusal.ts';
import type { Side } from './preview.ts';

export const diffRequestSchema = z.strictObject({
  /** The set to copy from. The target is the set of the request. */
  source: z.string(),
  /** Without it, everything that the source holds. */
  flags: z.array(z.string()).min(1, 'must name a flag; leave it out to take everything').optional(),
});

export const promoteRequestSchema = diffRequestSchema.extend({
  preview: z.string('must be the "preview" that POST /api/admin/diff answered'),
});

export const promotionSchema = planSchema.extend({
  sourceRevision: z.int(),
  /** Stands for both sets as they were compared. */
  preview: z.string(),
  /** Flags of the target that are not promoted, but use a segment, script or parent that is. */
  affected: z.array(z.string()),
  /** Live flags that the source lacks. A promotion leaves them alone. */
  onlyInTarget: z.array(z.string()),
});

export type DiffRequest = z.input<typeof diffRequestSchema>;
export type Promotion = z.output<typeof promotionSchema>;

/** Copies flags and what they need into the draft of the target. It removes nothing. */
export function promote(
  draft: SetDraft,
  source: Side,
  target: Side,
  names?: readonly string[],
): Pick<Promotion, 'warnings' | 'affected' | 'onlyInTarget'> {
  const from = source.content;
  const warnings: string[] = [];
  const flags = names ? withParents(names, from, target.content, warnings) : everyFlag(from, target.content);
  const segments = names ? pick(from.segments, flags.flatMap(segmentIdsOf)) : [...from.segments.values()];
  const scripts = names ? pick(from.scripts, flags.flatMap(scriptIdsOf)) : [...from.scripts.values()];

  const ids = matchSegments(segments, target.content);
  for (const segment of segments) {
    const id = movedId(segment.id, ids, draft);
    draft.segments.set(String(id), { ...segment, id });
  }
  for (const script of scripts) draft.scripts.set(script.id, script);
  if (!names) {
    for (const [key, type] of from.tagTypes) draft.tagTypes.set(key, type);
    for (const [key, tag] of from.tags) draft.tags.set(key, tag);
  }

  const zone = source.record.timeZone;
  const rezoned: string[] = [];
  for (const flag of flags) {
    const zoned = zone === target.record.timeZone ? flag : inZone(flag, zone);
    const moved = withSegmentIds(zoned, (id) => movedId(id, ids, draft));
    if (isDeepStrictEqual(moved, draft.flags.get(flag.name))) continue;
    if (zoned !== flag) rezoned.push(flag.name);
    draft.flags.set(flag.name, moved);
  }
  for (const flag of flags) bringTags(flag, from, draft);
  if (rezoned.length > 0) {
    warnings.push(`The target's time zone is ${target.record.timeZone}; ${someNames(rezoned)} will keep to ${zone}.`);
  }

  const promoted = new Set(flags.map(({ name }) => name));
  const others = liveFlags(target.content).filter(({ name }) => !promoted.has(name));
  const affected = affectedAmong(others, target.content, draft, warnings);
  return { warnings, affected, onlyInTarget: others.map(({ name }) => name).filter((name) => !from.flags.has(name)) };
}

/** An archived flag matters only if the target still runs it. */
function everyFlag(source: SetContent, target: SetContent): Flag[] {
  return [...source.flags.values()].filter(({ name, archived }) => !archived || isLive(target, name));
}

/** A parent that the target lacks comes along. One that it has is a release of its own, so it is left as it is. */
function withParents(names: readonly string[], source: SetContent, target: SetContent, warnings: string[]): Flag[] {
  const unknown = names.find((name) => !source.flags.has(name));
  if (unknown !== undefined) throw flagNotFound(unknown, 'in the source');

  const chosen = new Set(names);
  const segmentIds = matchSegments([...source.segments.values()], target);
  // The loop reaches the parents that it adds, and so theirs too.
  for (const name of chosen) {
    const child = source.flags.get(name);
    if (!child || child.archived) continue;
    for (const { feature } of child.dependencies) {
      const parent = source.flags.get(feature);
      if (!parent || parent.archived || chosen.has(feature)) continue;
      const subject = `Flag ${quote(name)} depends on ${quote(feature)}`;
      const moved = withSegmentIds(parent, (id) => movedId(id, segmentIds, target));
      if (!isLive(target, feature)) {
        chosen.add(feature);
        warnings.push(`${subject}, which the target lacks, so that is promoted too.`);
      } else if (!decidesAlike(moved, target.flags.get(feature))) {
        warnings.push(`${subject}, which differs in the target and stays as it is there.`);
      }
    }
  }
  return pick(source.flags, [...chosen]);
}

function decidesAlike(a: Flag | undefined, b: Flag | undefined): boolean {
  const rulesOf = (flag?: Flag): unknown => flag && [flag.enabled, flag.strategies, flag.variants, flag.dependencies];
  return isDeepStrictEqual(rulesOf(a), rulesOf(b));
}

/** Hours with no zone follow their set's. Writing the source's down keeps the flag on at the times that were tested. */
function inZone(flag: Flag, timeZone: string): Flag {
  const unzoned = flag.strategies.filter(({ name, parameters }) => name === 'hourRange' && !parameters.timeZone);
  if (unzoned.length === 0) return flag;
  const strategies = flag.strategies.map((strategy) =>
    unzoned.includes(strategy) ? { ...strategy, parameters: { ...strategy.parameters, timeZone } } : strategy,
  );
  return { ...flag, strategies };
}

function affectedAmong(flags: Flag[], before: SetContent, after: SetContent, warnings: string[]): string[] {
  const changed = <T>(read: (content: SetContent) => T): boolean => !isDeepStrictEqual(read(before), read(after));
  const users = new Map<string, string[]>();
  const affected = flags.filter((flag) => {
    const causes = new Set([
      ...segmentIdsOf(flag)
        .filter((id) => changed(({ segments }) => segments.get(String(id))?.constraints))
        .map((id) => `segment ${quote(after.segments.get(String(id))?.name ?? '')}`),
      ...scriptIdsOf(flag)
        .filter((id) => changed(({ scripts }) => scripts.get(id)?.source))
        .map((id) => `script ${quote(id)}`),
      ...flag.dependencies
        .filter(({ feature }) => !decidesAlike(before.flags.get(feature), after.flags.get(feature)))
        .map(({ feature }) => `parent ${quote(feature)}`),
    ]);
    for (const cause of causes) if (!users.get(cause)?.push(flag.name)) users.set(cause, [flag.name]);
    return causes.size > 0;
  });
  for (const [cause, names] of users) warnings.push(`The ${cause} changes for other flags too: ${someNames(names)}.`);
  return affected.map(({ name }) => name);
}
