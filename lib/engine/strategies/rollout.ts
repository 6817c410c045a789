import type { EvaluationState, FieldReader } from '../evaluation-state.ts';
import { HASH_STEPS, ROLLOUT_SEED, UnleashGroup } from '../hashes/unleash.ts';
import { remarkOn } from '../remarks.ts';
import type { Truth } from '../trace.ts';
import type { Rule } from './rule.ts';

/** How a percentage rollout puts a caller into one of 100 buckets. */
export interface Buckets {
  /** The number of the first bucket: Unleash counts from 1, the others from 0. */
  first: 0 | 1;
  /** What the caller is known by, for explanations. */
  field: string;
  /** Rollouts with the same `hash` put each user into the same bucket. */
  hash?: string;
  read: FieldReader;
  bucket(id: string, run: EvaluationState): number;
  /** What a caller without an id gets: a random bucket (one for each `hash`), a pass only at 100%, or no pass. */
  withoutId: 'draw' | 'full' | 'fail';
}

export function rollout(percentage: number, buckets: Buckets): Rule {
  const { first, field, hash, read, bucket: bucketOf, withoutId } = buckets;
  // Unleash passes a bucket up to the percentage, the others one below it. They differ for fractions.
  const share = first === 1 ? Math.floor(percentage) : Math.ceil(percentage);
  const passesAll = share === 100 && withoutId !== 'fail';
  const passesEveryUser = passesAll || (share === 100 && field === 'userId');

  const told = (run: EvaluationState, truth: Truth, remark: string, seen?: string, bucket?: number): Truth => {
    const message = `${percentage}% by ${field}: ${bucket === undefined ? '' : `bucket ${bucket} `}${remark}`;
    run.trace?.check(truth, { kind: 'rule', message, seen, bucket, threshold: percentage });
    return truth;
  };

  const test = (run: EvaluationState): Truth => {
    if (share === 0 || passesAll)
      return run.trace ? told(run, passesAll, passesAll ? 'everybody' : 'nobody') : passesAll;
    const id = read(run);
    if (run.everyone && (!id || withoutId === 'draw' || field === 'userId')) {
      const truth = passesEveryUser || 'unknown';
      return run.trace ? told(run, truth, passesEveryUser ? 'every user' : 'it depends on the user') : truth;
    }
    if (!id && withoutId !== 'draw') {
      run.trace?.check(
        false,
        { kind: 'rule', message: `${percentage}% by ${field}`, threshold: percentage },
        remarkOn(run, field, undefined),
      );
      return false;
    }
    if (id) run.spend(id, HASH_STEPS);
    const bucket = id ? bucketOf(id, run) : hash ? run.drawForGroup(hash, 100) : run.draw(100);
    const inside = bucket < first + share;
    if (run.trace) told(run, inside, `${id ? '' : 'was drawn and '}is ${inside ? 'inside' : 'outside'}`, id, bucket);
    return inside;
  };

  return { test, reason: passesAll ? 'static' : share === 100 ? 'targeting' : 'split', rollout: { share, hash } };
}

export function unleashBuckets(groupId: string, field: string, read: FieldReader): Buckets {
  const group = new UnleashGroup(groupId, ROLLOUT_SEED);
  const hash = `unleash/${field}/${groupId}`;
  return { first: 1, field, hash, read, bucket: (id) => group.bucket(id, 100), withoutId: 'fail' };
}

export const RANDOM_BUCKETS: Buckets = {
  first: 1,
  field: 'chance',
  read: () => undefined,
  bucket: (_id, run) => run.draw(100),
  withoutId: 'draw',
};
