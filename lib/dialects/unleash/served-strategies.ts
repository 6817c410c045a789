import { isDeepStrictEqual } from 'node:util';
import { spellingFree } from '../../model/ramp-forms.ts';
import type { Flag, Strategy } from '../../model/schemas.ts';
import { type Source, sdkFlag } from '../../portability/sdk-flag.ts';

/** Each strategy is rendered on its own, so a flag with more is recognised only when all of it comes back. */
const MOST_STRATEGIES = 100;

/** A stored strategy, and the keys of the strategies that SDKs get in its place. */
interface Served {
  original: Strategy;
  keys: string[];
}

/**
 * Puts the stored strategy back wherever a write holds what SDKs are served for it, so that adding a rule to an
 * answer of the client API tears no ramp apart and stores none of the guards that are meant for SDKs.
 * Unless the write `isFromSdks`, that is done only for forms that nobody would write by hand.
 */
export function withOriginalStrategies(flag: Flag, old: Flag, source: Source, isFromSdks: boolean): Flag {
  const inUse = old.strategies.filter(({ disabled }) => !disabled);
  if (inUse.length > MOST_STRATEGIES || isDeepStrictEqual(flag.strategies, old.strategies)) return flag;
  let unused = inUse
    .flatMap((original) => servedForms(original, old, source, isFromSdks))
    .sort((a, b) => b.keys.length - a.keys.length);
  if (unused.length === 0) return flag;

  const written = flag.strategies.map(spellingFree);
  const strategies: Strategy[] = [];
  let next = 0;
  for (const [place, strategy] of flag.strategies.entries()) {
    if (place < next) continue;
    const match = unused.find(({ keys }) => keys.every((key, index) => written[place + index] === key));
    strategies.push(match?.original ?? strategy);
    next = place + (match?.keys.length ?? 1);
    if (match) unused = unused.filter(({ original }) => original !== match.original);
  }
  // SDKs never get the disabled ones.
  return { ...flag, strategies: isFromSdks && isDeepStrictEqual(strategies, inUse) ? old.strategies : strategies };
}

function servedForms(original: Strategy, flag: Flag, source: Source, isFromSdks: boolean): Served[] {
  const operators = ({ constraints = [] }: Partial<Strategy>): string =>
    constraints.map(({ operator }) => operator).join();
  const isRewritten = (served: Partial<Strategy>): boolean =>
    served.name === original.name && original.segments.length === 0 && operators(served) !== operators(original);
  const times = original.ramp ? [Number.NEGATIVE_INFINITY, source.now] : [source.now];
  return times
    .flatMap((now) =>
      ([1, 2] as const).map((version) => sdkFlag({ ...flag, strategies: [original] }, { ...source, now }, version)),
    )
    .filter(({ strategies }) => isFromSdks || strategies.length > 1 || strategies.some(isRewritten))
    .map(({ strategies }) => ({ original, keys: strategies.map(spellingFree) }));
}
