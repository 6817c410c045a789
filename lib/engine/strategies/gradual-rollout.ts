import { textOf } from '../../model/parameters.ts';
import { Broken } from '../diagnostics.ts';
import { readPercentage } from './parameters.ts';
import { RANDOM_BUCKETS, rollout, unleashBuckets } from './rollout.ts';
import type { RuleCompiler } from './rule.ts';

export function gradualRollout(field: 'userId' | 'sessionId'): RuleCompiler {
  return (parameters, diagnostics) => {
    const percentage = readPercentage(parameters, 'percentage', diagnostics);
    if (percentage instanceof Broken) return percentage;
    return rollout(
      percentage,
      unleashBuckets(textOf(parameters, 'groupId'), field, (run) => run[field]),
    );
  };
}

export const gradualRolloutRandom: RuleCompiler = (parameters, diagnostics) => {
  const percentage = readPercentage(parameters, 'percentage', diagnostics);
  return percentage instanceof Broken ? percentage : rollout(percentage, RANDOM_BUCKETS);
};
