import { isDeepStrictEqual } from 'node:util';
import * as z from 'zod';
import { planSchema } from '../editing/plan-schema.ts';
import { type Finding, flagFinding, type Subject } from '../finding.ts';
import { flagNotFound, isLive, liveFlags, mapStrategies, type SetContent, type SetDraft } from '../model/content.ts';
import { expandRamps } from '../model/ramp-forms.ts';
import { scriptIdsOf, segmentIdsOf, someNames } from '../model/references.ts';
import type { Flag } from '../model/schemas.ts';
import { quote } from '../refusal.ts';
import { matchSegments, merge, movedId, withSegmentIds } from './merge.ts';
import type { Warn } from './merge-file.ts';
import type { Side } from './preview.ts';
import { pick, selectAll, selectFlags } from './selection.ts';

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
  names: readonly string[] | undefined,
  warn: Warn,
): Pick<Promotion, 'affected' | 'onlyInTarget'> {
  const from = source.content;
  const incoming = names
    ? selectFlags(from, withParents(names, from, draft, warn))
    : { ...selectAll(from), flags: everyFlag(from, draft) };

  const zone = source.record.timeZone;
  const rezoned: string[] = [];
  const blendFlag = (flag: Flag, old: Flag | undefined): Flag => {
    const given = old?.enabled ? withAbortOf(old, flag) : flag;
    const zoned = zone === target.record.timeZone ? given : inZone(given, zone);
    if (old && isDeepStrictEqual(expandRamps(zoned), expandRamps(old))) return old;
    if (zoned !== given) rezoned.push(flag.name);
    return zoned;
  };
  const { keys } = merge(draft, incoming, { keep: names ? ['tagTypes'] : [], blendFlag });
  if (rezoned.length > 0) {
    const message = `The target's time zone is ${target.record.timeZone}; ${someNames(rezoned)} will keep to ${zone}.`;
    warn({ code: 'zone_kept', subject: { kind: 'set', name: target.record.name }, path: 'timeZone', message });
  }

  const others = liveFlags(target.content).filter(({ name }) => !keys.flags.has(name));
  const affected = findAffected(others, target.content, draft, warn);
  return { affected, onlyInTarget: others.map(({ name }) => name).filter((name) => !from.flags.has(name)) };
}

/** An abort switches a flag off only if it was off before its ramp here, whatever it was in the source. */
function withAbortOf(old: Flag, flag: Flag): Flag {
  const wasOffHere = old.strategies.some(({ ramp }) => ramp?.wasOffAt !== undefined);
  if (wasOffHere) return flag;
  return mapStrategies(flag, (strategy) =>
    strategy.ramp ? { ...strategy, ramp: { steps: strategy.ramp.steps } } : strategy,
  );
}

/** An archived flag matters only if the target still runs it. */
function everyFlag(source: SetContent, target: SetContent): Flag[] {
  return [...source.flags.values()].filter(({ name, archived }) => !archived || isLive(target, name));
}

/** A parent that the target lacks comes along. One that it has is a release of its own, so it is left as it is. */
function withParents(names: readonly string[], source: SetContent, target: SetDraft, warn: Warn): Flag[] {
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
      const warnThat = (code: Finding['code'], text: string): void =>
        warn(flagFinding(code, name, `Flag ${quote(name)} depends on ${quote(feature)}, ${text}`, 'dependencies'));
      const moved = withSegmentIds(parent, (id) => movedId(id, segmentIds, target));
      if (!isLive(target, feature)) {
        chosen.add(feature);
        warnThat('parent_promoted', 'which the target lacks, so that is promoted too.');
      } else if (!decidesAlike(moved, target.flags.get(feature))) {
        warnThat('parent_differs', 'which differs in the target and stays as it is there.');
      }
    }
  }
  return pick(source.flags, [...chosen]);
}

/** The long form of a ramp has one spelling of each time, so it is the one to compare. */
function decidesAlike(a: Flag | undefined, b: Flag | undefined): boolean {
  const rulesOf = (flag?: Flag): unknown =>
    flag && [flag.enabled, expandRamps(flag).strategies, flag.variants, flag.dependencies];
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

/** Those of `flags` that use a segment, script or parent that changes. */
function findAffected(flags: Flag[], before: SetContent, after: SetContent, warn: Warn): string[] {
  /** By what they use. Each is compared once, and has no entry if it stays the same. */
  const changes = new Map<string, { subject: Subject; users: Set<string> } | undefined>();
  const affected = new Set<string>();
  for (const flag of flags) {
    const use = (kind: Subject['kind'], key: string, name: string, staysTheSame: () => boolean): void => {
      const id = `${kind} ${key}`;
      if (!changes.has(id)) changes.set(id, staysTheSame() ? undefined : { subject: { kind, name }, users: new Set() });
      if (changes.get(id)?.users.add(flag.name)) affected.add(flag.name);
    };
    for (const id of segmentIdsOf(flag).map(String)) {
      const [was, is] = [before.segments.get(id), after.segments.get(id)];
      use('segment', id, is?.name ?? '', () => isDeepStrictEqual(was?.constraints, is?.constraints));
    }
    for (const id of scriptIdsOf(flag)) {
      use('script', id, id, () => isDeepStrictEqual(before.scripts.get(id)?.source, after.scripts.get(id)?.source));
    }
    for (const { feature } of flag.dependencies) {
      use('flag', feature, feature, () => decidesAlike(before.flags.get(feature), after.flags.get(feature)));
    }
  }
  for (const { subject, users } of [...changes.values()].filter((change) => change !== undefined)) {
    const cause = `${subject.kind === 'flag' ? 'parent' : subject.kind} ${quote(subject.name)}`;
    const message = `The ${cause} changes for other flags too: ${someNames([...users])}.`;
    warn({ code: 'shared_changes', subject, path: '', message });
  }
  return [...affected];
}
