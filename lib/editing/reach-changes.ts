import { isDeepStrictEqual } from 'node:util';
import { type CompiledSet, compileSet, measureReach } from '../engine/index.ts';
import type { FlagReach, ReachChange, ReachList } from '../history/plan-schema.ts';
import { ByteBudget } from '../model/byte-budget.ts';
import type { SetContent } from '../model/content.ts';
import { isLive, scriptIdsOf, segmentIdsOf } from '../model/references.ts';
import type { Flag } from '../model/schemas.ts';

const REACH_BYTES = 128 * 1024;

/** Who has each flag at `now`, before and after an edit, for the flags where that may differ. */
export function describeReach(before: SetContent, after: SetContent, timeZone: string, now: number): ReachList {
  const [was, is] = [compileSet(before, timeZone), compileSet(after, timeZone)];
  const hasChanged = changeTest(before, after);
  const names = new Set([...is.flags, ...was.flags].map(({ name }) => name));
  const all = [...names].flatMap((name): ReachChange[] => {
    const parents = after.flags.get(name)?.dependencies ?? [];
    if (!hasChanged(name) && !parents.some(({ feature }) => hasChanged(feature))) return [];
    const [from, to] = [reachIn(was, name, now), reachIn(is, name, now)];
    // Other rules may select other users, though the figures stay the same.
    if (isDeepStrictEqual(from, to) && !to.targeted) return [];
    const widens = to.share > from.share || (to.enabled && !from.enabled) || gainsTargeting(from, to);
    return [{ name, before: from, after: to, widens }];
  });
  // A thousand new flags must not push a kill switch that is undone off the list.
  const rank = ({ name, widens }: ReachChange): number => (widens ? Number(!isLive(before, name)) : 2);
  const reach = new ByteBudget(REACH_BYTES).take(all.sort((a, b) => rank(a) - rank(b)));
  return { reach, omittedReach: all.length - reach.length };
}

function gainsTargeting(from: FlagReach, to: FlagReach): boolean {
  return to.targeted && !from.targeted && from.share < 100;
}

function reachIn(set: CompiledSet, name: string, now: number): FlagReach {
  const flag = set.get(name);
  return flag
    ? { enabled: flag.enabled, ...measureReach(set, flag, now) }
    : { enabled: false, share: 0, targeted: false };
}

/** Whether a flag's own rules differ, or a segment or script that it uses. Each of those is compared only once. */
function changeTest(before: SetContent, after: SetContent): (name: string) => boolean {
  const flags = differing(before.flags, after.flags, rulesOf);
  const segments = differing(before.segments, after.segments, ({ constraints }) => constraints);
  const scripts = differing(before.scripts, after.scripts, ({ source }) => source);
  for (const flag of after.flags.values()) {
    const usesSegment = segmentIdsOf(flag).some((id) => segments.has(String(id)));
    if (usesSegment || scriptIdsOf(flag).some((id) => scripts.has(id))) flags.add(flag.name);
  }
  return (name) => flags.has(name);
}

function rulesOf({ enabled, archived, strategies, variants, dependencies }: Flag): unknown {
  return [enabled, archived, strategies, variants, dependencies];
}

function differing<T>(a: ReadonlyMap<string, T>, b: ReadonlyMap<string, T>, read: (entity: T) => unknown): Set<string> {
  const differs = (x?: T, y?: T): boolean => x !== y && !isDeepStrictEqual(x && read(x), y && read(y));
  return new Set([...a.keys(), ...b.keys()].filter((key) => differs(a.get(key), b.get(key))));
}
