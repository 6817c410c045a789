import { valueText } from '../history/wording.ts';
import type { FlagReach, ReachChange } from './plan-schema.ts';

// The console and the command line both import this file, so nothing that it imports may need zod or Node.

/** Such as `everybody`, `nobody` or `5% and selected users`. */
function reachText({ share, targeted }: FlagReach): string {
  if (share === 0) return targeted ? 'selected users' : 'nobody';
  return share === 100 ? 'everybody' : `${share}%${targeted ? ' and selected users' : ''}`;
}

/** Such as `"checkout": 5% → everybody` or `"checkout" is switched on: nobody → 20%`. */
export function reachChangeText(change: ReachChange, timeText = (at: string): string => at): string {
  const { name, before, after, later, moves, stillServed } = change;
  const switched = before.enabled === after.enabled ? '' : ` is switched ${after.enabled ? 'on' : 'off'}`;
  const [from, to] = [reachText(before), reachText(after)];
  const isReworked = after.targeted || (after.share > 0 && !switched);
  const unmoved = moves
    ? `${to}, with users changing places`
    : isReworked && !later
      ? `${to}, by changed rules`
      : `still ${to}`;
  const callers = [
    ...(stillServed?.aliases.map((alias) => `the alias ${valueText(alias)}`) ?? []),
    ...(stillServed?.byHeader ? ['the toggle header'] : []),
  ];
  return [
    `${valueText(name)}${switched}: ${from === to ? unmoved : `${from} → ${to}`}`,
    callers.length > 0 ? `, except through ${callers.join(' and ')}` : '',
    later ? `; from ${timeText(later.at)}, ${reachText(later.before)} → ${reachText(later.after)}` : '',
  ].join('');
}
