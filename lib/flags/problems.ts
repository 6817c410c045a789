import { compileSegment } from './constraints.ts';
import type { SetContent } from './content.ts';
import type { Flag, Segment } from './model.ts';
import { compilePlan } from './plan.ts';
import { type Problem, Site } from './site.ts';

export type { Problem } from './site.ts';

/** What compiling `flag` finds wrong with it. `content` is the set that it goes into, and need not hold it yet. */
export function flagProblems(flag: Flag, content: SetContent): Problem[] {
  const site = new Site();
  // An archived flag needs no parents. Reviving it brings these problems up as new ones.
  const checked = flag.archived ? { ...flag, dependencies: [] } : flag;
  compilePlan(checked, site, { content, timeZone: 'UTC', scripts: new Map() });
  return site.problems;
}

export function segmentProblems(segment: Segment): Problem[] {
  const site = new Site();
  compileSegment(segment, site);
  return site.problems;
}
