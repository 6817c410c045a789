import { textOf } from '../../model/parameters.ts';
import { Broken } from '../diagnostics.ts';
import { readPercentage } from './parameters.ts';
import { rollout } from './rollout.ts';
import type { RuleCompiler } from './rule.ts';

export const canary: RuleCompiler = (parameters, diagnostics) => {
  const percentage = readPercentage(parameters, 'percentage', diagnostics);
  if (percentage instanceof Broken) return percentage;
  const salt = textOf(parameters, 'salt');
  return rollout(percentage, {
    first: 0,
    field: 'userId',
    hash: `canary/${salt}`,
    read: (run) => run.userId,
    bucket: (userId, run) => run.canaryBucket(userId, salt),
    withoutId: 'full',
  });
};
