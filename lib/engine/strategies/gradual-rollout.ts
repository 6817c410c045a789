import { textOf } from '../../model/parameters.ts';
import { Broken } from '../diagnostics.ts';
import { percentageOf } from './parameters.ts';
import { RANDOM_BUCKETS, rollout, unleashBuckets } from './rollout.ts';
import type { RuleCompiler } from './rule.ts';

export function gradualRollout(field: 'userId' | 'sessionId'): RuleCompiler {
  return (parameters, site) => {
    const percentage = percentageOf(parameters, 'percentage', site);
    if (percentage instanceof Broken) return percentage;
    return rollout(
      percentage,
      unleashBuckets(textOf(parameters, 'groupId'), field, (run) => run[field]),
    );
  };
}

export const gradualRolloutRandom: RuleCompiler = (parameters, site) => {
  const percentage = percentageOf(parameters, 'percentage', site);
  return percentage instanceof Broken ? percentage : rollout(percentage, RANDOM_BUCKETS);
};
