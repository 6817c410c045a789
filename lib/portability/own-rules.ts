import type { SetContent } from '../model/content.ts';
import type { Flag, Variant } from '../model/schemas.ts';
import { distinct, EVERY_SDK, type Gap, isAscii } from './gaps.ts';
import { sdkSegment } from './sdk-segment.ts';
import { type SdkStrategy, sdkStrategies } from './sdk-strategy.ts';
import { isSplit, sdkVariants, variantGap } from './sdk-variants.ts';

/** The Rust evaluator nests a call for each strategy and each constraint, and too many overflow the app's stack. */
const MOST_NESTED = 2000;

const TOO_MANY: Gap = {
  effect: 'off',
  where: EVERY_SDK,
  reason: `It has over ${MOST_NESTED} strategies, steps and conditions, which can crash Unleash's Python and Java SDKs.`,
};

/** A flag's strategies and variants as SDKs get them, before its segments and parents have their say. */
export interface OwnRules {
  strategies: SdkStrategy[];
  variants: Variant[];
}

/** What is worth keeping of them between requests. */
interface Summary {
  gaps: Gap[];
  strategies: number;
  mostConstraints: number;
}

const summaries = new WeakMap<Flag, Summary>();

export function ownRules(flag: Flag): OwnRules {
  const gaps: Gap[] = [];
  const strategies = flag.strategies.flatMap((strategy) => sdkStrategies(strategy, gaps));
  const variants = sdkVariants(flag.variants, gaps);
  if (isSplit(variants) && !isAscii(flag.name)) {
    const reason =
      "Unleash's Node SDK picks other variants for a flag whose name is not ASCII. Move them to a strategy.";
    gaps.push(variantGap(['node'], reason));
  }
  const mostConstraints = strategies.reduce((most, { constraints }) => Math.max(most, constraints.length), 0);
  summaries.set(flag, { gaps: distinct(gaps), strategies: strategies.length, mostConstraints });
  return { strategies, variants };
}

function summarize(flag: Flag): Summary {
  const known = summaries.get(flag);
  if (known) return known;
  ownRules(flag);
  return summarize(flag);
}

export function isTooDeep(flag: Flag, content: SetContent): boolean {
  const { strategies, mostConstraints } = summarize(flag);
  const lengthOf = (id: number): number => sdkSegment(content.segments.get(String(id))).constraints.length;
  return flag.strategies.some(({ segments, disabled }) => {
    const inSegments = segments.reduce((total, id) => total + lengthOf(id), 0);
    return !disabled && strategies + mostConstraints + inSegments > MOST_NESTED;
  });
}

/** Where SDKs differ on a flag's strategies, variants and segments. */
export function ownGaps(flag: Flag, content: SetContent): Gap[] {
  const ids = new Set(flag.strategies.flatMap(({ segments, disabled }) => (disabled ? [] : segments)));
  return [
    ...(isTooDeep(flag, content) ? [TOO_MANY] : []),
    ...summarize(flag).gaps,
    ...[...ids].flatMap((id) => sdkSegment(content.segments.get(String(id))).gaps),
  ];
}
