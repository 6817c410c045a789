import { applicationHostname } from './application-hostname.ts';
import { canary } from './canary.ts';
import { dateRange } from './date-range.ts';
import { everybody } from './default.ts';
import { flexibleRollout } from './flexible-rollout.ts';
import { globalScript } from './global-script.ts';
import { gradualRollout, gradualRolloutRandom } from './gradual-rollout.ts';
import { hourRange } from './hour-range.ts';
import { izanamiPercentage } from './izanami-percentage.ts';
import { releaseDate } from './release-date.ts';
import { remoteAddress } from './remote-address.ts';
import type { RuleCompiler } from './rule.ts';
import { script } from './script.ts';
import { userWithId } from './user-with-id.ts';

export const STRATEGIES: ReadonlyMap<string, RuleCompiler> = new Map([
  ['default', everybody],
  ['userWithId', userWithId('userIds')],
  ['flexibleRollout', flexibleRollout],
  ['gradualRolloutUserId', gradualRollout('userId')],
  ['gradualRolloutSessionId', gradualRollout('sessionId')],
  ['gradualRolloutRandom', gradualRolloutRandom],
  ['remoteAddress', remoteAddress],
  ['applicationHostname', applicationHostname],
  ['ActiveForUserWithId', userWithId('userIdList')],
  ['GradualRolloutRandom', gradualRolloutRandom],
  ['canary', canary],
  ['izanamiPercentage', izanamiPercentage],
  ['releaseDate', releaseDate],
  ['dateRange', dateRange],
  ['hourRange', hourRange],
  ['script', script],
  ['globalScript', globalScript],
]);
