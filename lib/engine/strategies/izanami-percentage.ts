import { Broken } from '../diagnostics.ts';
import { izanamiBucket } from '../hashes/izanami.ts';
import { readPercentage } from './parameters.ts';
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

export const izanamiPercentage: RuleCompiler = (parameters, diagnostics) => {
  const percentage = readPercentage(parameters, 'percentage', diagnostics);
  return percentage instanceof Broken ? percentage : rollout(percentage, BUCKETS);
};
