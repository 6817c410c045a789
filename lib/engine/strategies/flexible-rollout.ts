import { textOf } from '../../model/parameters.ts';
import { Broken } from '../diagnostics.ts';
import { type FieldReader, fieldReader } from '../evaluation-state.ts';
import { readPercentage } from './parameters.ts';
import { RANDOM_BUCKETS, rollout, unleashBuckets } from './rollout.ts';
import type { RuleCompiler } from './rule.ts';

const userOrSession: FieldReader = (run) => run.userId ?? run.sessionId;

export const flexibleRollout: RuleCompiler = (parameters, diagnostics) => {
  const percentage = readPercentage(parameters, 'rollout', diagnostics);
  if (percentage instanceof Broken) return percentage;
  const groupId = textOf(parameters, 'groupId');
  const stickiness = textOf(parameters, 'stickiness') || 'default';
  if (stickiness === 'random') return rollout(percentage, RANDOM_BUCKETS);
  if (stickiness !== 'default')
    return rollout(percentage, unleashBuckets(groupId, stickiness, fieldReader(stickiness)));
  return rollout(percentage, { ...unleashBuckets(groupId, 'userId', userOrSession), withoutId: 'draw' });
};
