import { isDeepStrictEqual } from 'node:util';
import type { ImpactCode } from '../codes/editing.ts';
import type { Gate } from '../engine/index.ts';
import { type Finding, flagFinding } from '../finding.ts';
import { PERCENTAGE_PARAMETERS, rampedStrategies } from '../model/ramp.ts';
import { someNames } from '../model/references.ts';
import type { Flag, RampStep } from '../model/schemas.ts';
import { isPortable } from '../portability/portability.ts';
import { quote } from '../refusal.ts';
import type { SetRecord } from '../store/catalog.ts';
import { type Audience, type Audiences, uncovered } from './audience.ts';

export interface Moment {
  at: number;
  before: Audience;
  after: Audience;
}

/** One flag before an edit and after it. */
export interface Comparison {
  name: string;
  was: Audiences;
  is: Audiences;
  sets: [before: SetRecord, after: SetRecord];
  present: Moment;
  /** Of now and the scheduled times, those at which the edit may make a difference. */
  moments: Moment[];
}

export interface Purpose {
  /** What the author asked for in so many words, and so needs no warning of. */
  intent?: 'rollout' | 'ramp';
  /** The rules were copied from elsewhere, and the author may not have read them. */
  lenient?: boolean;
}

/** Gives what to say after the flag's name, if there is anything. */
type Check = (comparison: Comparison, purpose: Purpose) => string | false | undefined;

const CHECKS: [code: ImpactCode, path: string, check: Check][] = [
  ['targeting_lost', 'strategies', targetingLost],
  ['users_move', 'strategies', usersMove],
  ['step_scheduled', 'strategies', stepScheduled],
  ['still_served', 'enabled', stillServed],
  ['dependent_off', 'dependencies', dependentOff],
  ['dependent_on', 'dependencies', dependentOn],
  ['variants_move', 'variants', variantsMove],
  ['hours_shift', 'strategies', hoursShift],
  ['no_longer_portable', 'strategies', noLongerPortable],
];

/** What an edit does to a flag's users that its author is unlikely to have asked for. */
export function warningsFor(comparison: Comparison, purpose: Purpose): Finding[] {
  return CHECKS.flatMap(([code, path, check]) => {
    const text = check(comparison, purpose);
    return text ? flagFinding(code, comparison.name, `Flag ${quote(comparison.name)} ${text}`, path) : [];
  });
}

function targetingLost({ name, was, is, present, moments }: Comparison, { intent }: Purpose): string | undefined {
  const [old, flag] = [was.flag(name), is.flag(name)];
  if (!old || !flag || intent) return undefined;
  const lostParent = old.dependencies.length > 0 && flag.dependencies.length === 0;
  const moment = moments.find(({ before, after }) => {
    if (after.reach.share <= before.reach.share) return false;
    if (lostParent) return true;
    const lostGate = uncovered(before.gates, after.gates.filter(isTargeted)).some(isTargeted);
    return uncovered(after.gates, before.gates).some((gate) => {
      if (isTargeted(gate)) return false;
      // A percentage or a date that was there for all users, and has been raised or moved, is no lost targeting.
      const isRaised = old.strategies.some(
        ({ name, disabled, constraints, segments }) =>
          name === gate.strategy.name && name !== 'default' && !disabled && constraints.length + segments.length === 0,
      );
      return !isRaised && (lostGate || !PERCENTAGE_PARAMETERS.has(gate.strategy.name));
    });
  });
  if (!moment) return undefined;
  const who = moment.after.reach.share === 100 ? 'everybody' : `${moment.after.reach.share}% of all users`;
  return `loses what limited it to some users, and goes to ${who}${fromWhen(moment, present)}.`;
}

function isTargeted({ conditions }: Gate): boolean {
  return conditions.length > 0;
}

function usersMove({ present, moments }: Comparison): string | undefined {
  const isPartial = ({ share }: Gate): boolean => share < 100;
  const moment = moments.find(({ before, after }) => {
    if (!before.isOpen || !after.isOpen) return false;
    const lost = uncovered(before.gates, after.gates).filter(isPartial);
    const gained = uncovered(after.gates, before.gates).filter(isPartial);
    const hashes = new Set(after.gates.map(({ hash }) => hash));
    return gained.length > 0 && lost.some(({ hash }) => !hashes.has(hash));
  });
  const cause = 'is rolled out by another hash, salt, group or stickiness';
  return moment && `${cause}, so users who have it lose it and others gain it${fromWhen(moment, present)}.`;
}

function variantsMove({ moments }: Comparison): string | false {
  const splitOf = ({ isOpen, gates }: Audience): Gate['picker'] => (isOpen ? gates[0]?.picker : undefined);
  const weights = (picker: NonNullable<Gate['picker']>): string[] =>
    picker.variants.flatMap(({ name, weight }) => (weight > 0 ? `${weight} ${name}` : []));
  const moves = moments.some(({ before, after }) => {
    const [old, picker] = [splitOf(before), splitOf(after)];
    if (!old || !picker || before.gates[0]?.conditions.join() !== after.gates[0]?.conditions.join()) return false;
    const [was, is] = [weights(old), weights(picker)];
    const isSameSplit = new Set(is).size > 1 && isDeepStrictEqual(was.toSorted(), is.toSorted());
    return isSameSplit && (old.deal !== picker.deal || !isDeepStrictEqual(was, is));
  });
  return moves && 'deals its variants by another group, stickiness or order, so users swap variants.';
}

function stepScheduled({ name, was, is, present, moments }: Comparison, purpose: Purpose): string | undefined {
  const [old, flag] = [was.flag(name), is.flag(name)];
  if (!flag || purpose.intent === 'ramp' || (!old && !purpose.lenient)) return undefined;
  const stepsOf = (each?: Flag): RampStep[] =>
    each ? rampedStrategies(each).flatMap(({ ramp }) => ramp?.steps ?? []) : [];
  const keyOf = ({ percentage, at }: RampStep): string => `${percentage} ${Date.parse(at)}`;
  const wasPaused = new Map(stepsOf(old).map((step) => [keyOf(step), step.paused === true]));
  const isSetGoing = (step: RampStep): boolean =>
    !step.paused && (wasPaused.get(keyOf(step)) ?? Date.parse(step.at) > present.at);
  const gains = new Set(
    moments
      .filter(
        ({ before, after }) => after.isOpen && uncovered(after.gates, before.isOpen ? before.gates : []).length > 0,
      )
      .map(({ at }) => at),
  );
  const step = stepsOf(flag).findLast(
    (each) => isSetGoing(each) && gains.has(Math.max(present.at, Date.parse(each.at))),
  );
  if (!step) return undefined;
  const what = wasPaused.get(keyOf(step)) ? 'has its paused ramp set going again' : 'gains a scheduled step';
  const when = Date.parse(step.at) > present.at ? `at ${new Date(step.at).toISOString()}` : 'at once';
  return `${what}: it goes to ${step.percentage}% ${when}.`;
}

function stillServed({ name, was, is, present: { at, before } }: Comparison): string | undefined {
  const bypass = is.stillServed(name, at);
  const isRevived = was.content.flags.get(name)?.archived === true;
  if (!bypass || !(before.isOpen || isRevived)) return undefined;
  const { aliases, byHeader } = bypass;
  const callers = [
    ...(aliases.length > 0
      ? [`callers of the ${aliases.length > 1 ? 'aliases' : 'alias'} ${someNames(aliases)}, through a pin`]
      : []),
    ...(byHeader ? ['requests that use the header X-Knora-Feature-Toggles'] : []),
  ];
  return `is off, but is still served to ${callers.join(', and to ')}.`;
}

/** The flag's parents, if it is through them alone that it changes. */
function changedParents({ name, was, is }: Comparison): Flag['dependencies'] | undefined {
  const rulesOf = (flag?: Flag): unknown => flag && [flag.enabled, flag.strategies, flag.dependencies];
  const flag = is.flag(name);
  return flag?.dependencies.length && isDeepStrictEqual(rulesOf(was.flag(name)), rulesOf(flag))
    ? flag.dependencies
    : undefined;
}

function dependentOff(comparison: Comparison): string | undefined {
  const parents = changedParents(comparison);
  const moment = comparison.moments.find(
    ({ before, after }) => before.isOpen && !after.isOpen && after.gates.length > 0,
  );
  if (!parents || !moment) return undefined;
  const names = someNames(parents.map(({ feature }) => feature));
  const who = comparison.is.stillServed(comparison.name, moment.at) ? '' : ' for everybody';
  return `goes off${who}${fromWhen(moment, comparison.present)}, because it depends on ${names}.`;
}

function dependentOn(comparison: Comparison): string | undefined {
  const parents = changedParents(comparison)?.filter(({ enabled }) => enabled === false) ?? [];
  const moment = comparison.moments.find(
    ({ before, after }) => !before.isOpen && after.isOpen && before.gates.length > 0,
  );
  if (parents.length === 0 || !moment) return undefined;
  const names = someNames(parents.map(({ feature }) => feature));
  return `comes on${fromWhen(moment, comparison.present)}, because it depends on ${names} being off.`;
}

function hoursShift({ sets: [old, set], moments }: Comparison): string | false {
  const shifts =
    old.timeZone !== set.timeZone &&
    moments.some(({ before, after }) => after.isOpen && uncovered(after.gates, before.gates).length > 0);
  return shifts && `keeps to hours of the day, which are now read in ${set.timeZone} and not in ${old.timeZone}.`;
}

function noLongerPortable({ name, was, is, sets: [, set] }: Comparison): string | false {
  const [old, flag] = [was.flag(name), is.flag(name)];
  if (!old || !flag || set.rolloutHash === 'canary') return false;
  if (isPortable(flag, is.content) || !isPortable(old, was.content)) return false;
  const fix = flag.strategies.some((strategy) => strategy.name === 'canary')
    ? ' If you use them, roll out with the hash "unleash". If not, set the rolloutHash of the set to "canary".'
    : '';
  return `can no longer be run by Unleash's server SDKs, which take the rules that they cannot run as off.${fix}`;
}

function fromWhen({ at }: Moment, present: Moment): string {
  return at === present.at ? '' : ` from ${new Date(at).toISOString()}`;
}
