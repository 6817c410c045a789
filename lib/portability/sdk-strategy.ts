import { textOf } from '../model/parameters.ts';
import { writtenPercentage } from '../model/ramp.ts';
import { expandStrategy } from '../model/ramp-forms.ts';
import type { Constraint, Strategy, Variant } from '../model/schemas.ts';
import type { Gap } from './gaps.ts';
import { clockConstraint, sdkConstraints } from './sdk-constraints.ts';
import { withHashing } from './sdk-hashing.ts';
import { type Parameters, sdkRules } from './sdk-rule.ts';
import { sdkVariants, variantGap } from './sdk-variants.ts';

/** A strategy in a form that all of Unleash's SDKs read. */
export interface SdkStrategy {
  name: string;
  parameters: Parameters;
  constraints: Constraint[];
  segments: number[];
  variants: Variant[];
}

/** One percentage of a rollout, and the constraints on the clock under which it holds. */
interface Stage {
  strategy: Strategy;
  times: Constraint[];
}

/** What SDKs get for one strategy: nothing if it is disabled, and one for each step if it has a ramp. */
export function sdkStrategies(strategy: Strategy, gaps: Gap[]): SdkStrategy[] {
  if (strategy.disabled) return [];
  const own = sdkConstraints(strategy.constraints, gaps);
  const segments = [...new Set(strategy.segments)];
  const variants = sdkVariants(strategy.variants, gaps, textOf(strategy.parameters, 'stickiness'));
  if (variants.length > 1 && variants.some(({ overrides }) => overrides?.length)) {
    const reason = "Unleash's Python and Java SDKs ignore overrides on a strategy's variants. Move them to the flag's.";
    gaps.push(variantGap(['rust'], reason));
  }
  return stagesOf(strategy).flatMap(({ strategy: stage, times }) =>
    sdkRules(stage, gaps)
      .flatMap((rule) => withHashing(rule, stage, variants, gaps))
      .map(({ name, parameters, constraints }) => ({
        name,
        parameters,
        constraints: [...own, ...times, ...constraints],
        segments,
        variants,
      })),
  );
}

function stagesOf(strategy: Strategy): Stage[] {
  if (!strategy.ramp) return [{ strategy, times: [] }];
  const { steps } = strategy.ramp;
  const due = steps.filter(({ paused }) => !paused).sort((a, b) => Date.parse(a.at) - Date.parse(b.at));
  // The engine takes a ramp whose own percentage is bad as off, and skips a step that does not rise.
  let reached = writtenPercentage(strategy) ?? Number.POSITIVE_INFINITY;
  const rising = due.filter(({ percentage }) => {
    const isTaken = percentage >= reached;
    if (isTaken) reached = percentage;
    return isTaken;
  });
  const starts = [undefined, ...rising.map(({ at }) => Date.parse(at))];
  const copies = expandStrategy({ ...strategy, constraints: [], ramp: { ...strategy.ramp, steps: rising } });
  return copies.map((copy, index) => {
    const [start, end] = [starts[index], mayDraw(strategy) ? starts[index + 1] : undefined];
    const times = [
      ...(start === undefined ? [] : [clockConstraint('DATE_AFTER', start - 1)]),
      ...(end === undefined ? [] : [clockConstraint('DATE_BEFORE', end)]),
    ];
    return { strategy: copy, times };
  });
}

/** An SDK draws anew for each strategy, so each step of such a rollout must end where the next begins. */
function mayDraw({ name, parameters }: Strategy): boolean {
  if (name === 'flexibleRollout') return ['', 'default', 'random'].includes(textOf(parameters, 'stickiness'));
  return name === 'gradualRolloutRandom' || name === 'GradualRolloutRandom';
}
