import { NO_VARIANT } from '../engine/index.ts';
import type { SetContent } from '../model/content.ts';
import type { Constraint, Dependency, Flag, Variant } from '../model/schemas.ts';
import { quote } from '../refusal.ts';
import { EVERY_SDK, type Evaluator, type Gap, offIn } from './gaps.ts';
import { ownGaps } from './own-rules.ts';
import { hasWeight } from './sdk-variants.ts';

export interface SdkDependencies {
  dependencies: Dependency[];
  /** For each of the flag's strategies, so that it is off in an SDK that could find a dependency met when it is not. */
  guards: Constraint[];
  gaps: Gap[];
}

interface Reading {
  /** The variants to ask for, if they decide anything. */
  variants?: string[];
  misreadBy: readonly Evaluator[];
  gaps: Gap[];
}

const NEVER_MET: Reading = { misreadBy: EVERY_SDK, gaps: [] };

export function sdkDependencies(flag: Flag, content: SetContent): SdkDependencies {
  const readings = flag.dependencies.map((dependency) => read(dependency, content));
  return {
    dependencies: flag.dependencies.map(({ feature, enabled }, index) => {
      const variants = readings[index]?.variants;
      return {
        feature: feature.toWellFormed(),
        ...(enabled !== undefined && { enabled }),
        ...(variants && { variants }),
      };
    }),
    guards: offIn(readings.flatMap(({ misreadBy }) => misreadBy)),
    gaps: readings.flatMap(({ gaps }) => gaps),
  };
}

function read({ feature, enabled, variants = [] }: Dependency, content: SetContent): Reading {
  const parent = content.flags.get(feature);
  if (!parent || parent.archived || parent.dependencies.length > 0) return NEVER_MET;
  const gaps = ownGaps(parent, content).map((gap) => ({
    ...gap,
    reason: `In the parent ${quote(feature)}: ${gap.reason}`,
  }));
  const differing = (...effects: Gap['effect'][]): Evaluator[] =>
    gaps.flatMap(({ effect, where }) => (parent.enabled && effects.includes(effect) ? where : []));
  const verdictGaps = gaps.filter(({ effect }) => effect !== 'variant');
  // An SDK that misses some of the parent's callers would give them a flag that wants the parent off.
  if (enabled === false) return { misreadBy: differing('off'), gaps: verdictGaps };

  const isWanted = (name: string): boolean => variants.length === 0 || variants.includes(name);
  const sources = variantSources(parent);
  if (sources.every(({ names }) => names.every(isWanted))) return { misreadBy: [], gaps: verdictGaps };
  if (!sources.some(({ names }) => names.some(isWanted))) return NEVER_MET;

  const where = sources.flatMap(({ names, uncheckedBy }) => (names.every(isWanted) ? [] : uncheckedBy));
  const reason =
    `It needs a variant of ${quote(feature)}, which not all of Unleash's SDKs check ` +
    'unless each strategy of that flag has variants of its own.';
  return {
    variants: variants.filter((name) => name.isWellFormed()),
    misreadBy: [...where, ...differing('off', 'variant')],
    gaps: where.length > 0 ? [{ effect: 'off', where, reason }, ...gaps] : gaps,
  };
}

interface VariantSource {
  /** The variants that a caller can get. */
  names: string[];
  /** The SDKs that take any wanted variant as met. */
  uncheckedBy: Evaluator[];
}

function variantSources({ strategies, variants }: Flag): VariantSource[] {
  const possible = (all: Variant[]): string[] =>
    all.filter(({ weight, overrides }) => weight > 0 || overrides?.length).map(({ name }) => name);
  const used = strategies.filter(({ disabled }) => !disabled);
  const own = used.filter((strategy) => hasWeight(strategy.variants));
  const sources = own.map((strategy): VariantSource => ({ names: possible(strategy.variants), uncheckedBy: [] }));
  if (own.length === used.length) return sources;
  return hasWeight(variants)
    ? [...sources, { names: possible(variants), uncheckedBy: ['go'] }]
    : [...sources, { names: [NO_VARIANT], uncheckedBy: ['go', 'rust'] }];
}
