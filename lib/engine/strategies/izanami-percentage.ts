import { Broken } from '../diagnostics.ts';
import { izanamiBucket } from '../hashes/izanami.ts';
import { percentageOf } from './parameters.ts';
import { type Buckets, rollout } from './rollout.ts';
import type { RuleCompiler } from './rule.ts';

const BUCKETS: Buckets = {
  first: 0,
  field: 'userId',
  hash: 'izanami',
  read: (run) => run.userId,
  bucket: izanamiBucket,
  withoutId: 'fail',
};

export const izanamiPercentage: RuleCompiler = (parameters, site) => {
  const percentage = percentageOf(parameters, 'percentage', site);
  return percentage instanceof Broken ? percentage : rollout(percentage, BUCKETS);
};
