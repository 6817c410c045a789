import { emptySet, type SetContent } from '../model/content.ts';
import type { Flag, Segment } from '../model/schemas.ts';
import { compileFlag } from './compile-flag.ts';
import { compileSegment } from './constraints.ts';
import { Diagnostics, type Problem } from './diagnostics.ts';
import { allowanceFor } from './patterns/budget.ts';
import { reportAllowance, tooCostly } from './patterns/cut-off.ts';

export type { Problem } from './diagnostics.ts';

/** What compiling `flag` finds wrong with it. `content` is the set that it goes into, and need not hold it yet. */
export function flagProblems(flag: Flag, content: SetContent): Problem[] {
  const diagnostics = new Diagnostics();
  // An archived flag needs no parents. Reviving it brings these problems up as new ones.
  const checked = flag.archived ? { ...flag, dependencies: [] } : flag;
  compileFlag(checked, diagnostics, { content, timeZone: 'UTC', scripts: new Map() });
  return diagnostics.problems;
}

export function segmentProblems(segment: Segment, content: SetContent = emptySet()): Problem[] {
  const diagnostics = new Diagnostics();
  const allowance = allowanceFor(segment, content);
  reportAllowance(allowance, 'constraints', diagnostics);
  if (allowance === 'none') tooCostly('constraints', diagnostics);
  else compileSegment(segment, diagnostics);
  return diagnostics.problems;
}
