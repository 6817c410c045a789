import { isDeepStrictEqual } from 'node:util';
import { type Finding, flagFinding } from '../finding.ts';
import type { SetContent, SetDraft } from '../model/content.ts';
import { PERCENTAGE_PARAMETERS, type RampState, rampedStrategies, rampOf, writtenPercentage } from '../model/ramp.ts';
import { differOnlyInPercentage, expandRamps, foldWithPlaces, startOf } from '../model/ramp-forms.ts';
import type { Flag, Strategy } from '../model/schemas.ts';
import { quote, Refusal } from '../refusal.ts';
import type { Intent } from './impact.ts';
import { changed, type PathAsWritten } from './integrity.ts';

/** Puts the ramps that an edit wrote into the short form. `pathAsWritten` finds a field in the form that was written. */
export function foldDraft(draft: SetDraft, before: SetContent): { findings: Finding[]; pathAsWritten: PathAsWritten } {
  const placesByFlag = new Map<string, number[]>();
  const findings = changed(before.flags, draft.flags).flatMap((written) => {
    checkRamps(written);
    const { flag, places } = foldWithPlaces(written);
    if (places) placesByFlag.set(flag.name, places);
    // The long form cannot say all of a disabled ramp, so one that comes back as it went out stays as it is.
    const old = before.flags.get(flag.name);
    const isEcho = old && places && isDeepStrictEqual(expandRamps(old).strategies, written.strategies);
    draft.flags.set(flag.name, isEcho ? { ...flag, strategies: old.strategies } : flag);
    return old && !isEcho && !flag.archived ? stepsLeftBehind(written, flag, old) : [];
  });
  const pathAsWritten: PathAsWritten = (name, path) =>
    path.replace(/(?<=^strategies\[)\d+/, (index) => `${placesByFlag.get(name)?.[Number(index)] ?? index}`);
  return { findings, pathAsWritten };
}

function checkRamps({ name, strategies }: Flag): void {
  const place = strategies.findIndex((strategy) => strategy.ramp && writtenPercentage(strategy) === undefined);
  if (place === -1) return;
  const path = `strategies[${place}].ramp`;
  const cause = 'a ramp needs a rollout with a percentage to start from, such as canary at 0';
  const subject = { kind: 'flag', name } as const;
  throw new Refusal(400, 'invalid_ramp', `Flag ${quote(name)}, ${path}: ${cause}.`, { subject, path });
}

/** In the long form it is easy to change some strategies of a ramp and forget the others, which would go on as before. */
function stepsLeftBehind({ name, strategies: written }: Flag, folded: Flag, old: Flag): Finding[] {
  const [ramped, another] = rampedStrategies(old);
  if (!ramped || another) return [];
  const times = new Set(ramped.ramp?.steps.map(({ at }) => Date.parse(at)));
  const isNew = (strategy: Strategy): boolean => !old.strategies.some((each) => isDeepStrictEqual(each, strategy));
  const wasStep = (strategy: Strategy): boolean =>
    PERCENTAGE_PARAMETERS.has(strategy.name) && times.has(startOf(strategy) ?? Number.NaN) && isNew(strategy);
  const first = written.findIndex(wasStep);
  const step = written[first];
  if (!step) return [];

  const isLoose = (strategy: Strategy): boolean => !strategy.ramp && wasStep(strategy);
  const holders = folded.strategies.filter(
    (each) => isLoose(each) || each.ramp?.steps.some(({ at }) => times.has(Date.parse(at))),
  );
  const [holder] = holders;
  const hasItsRollout =
    holder?.ramp && written.some((each) => differOnlyInPercentage(each, holder) && !each.disabled === !holder.disabled);
  if (holders.length === 1 && hasItsRollout) return [];

  const above = written[first - 1];
  const isRollout = above && !above.disabled && PERCENTAGE_PARAMETERS.has(above.name) && isNew(above);
  if (holders.length === 1 && !isRollout) {
    const message = `The ramp of ${quote(name)} goes on without its rollout. Remove its steps too, to stop them.`;
    return [flagFinding('ramp_without_rollout', name, message, 'strategies')];
  }
  const path = `strategies[${isRollout ? first - 1 : first}]`;
  const cause = 'some steps of its ramp have another audience, hash or variants than this rollout';
  const fix = 'Make the same change in each step, or first end the ramp by setting a rollout';
  return [
    { ...flagFinding('ramp_out_of_line', name, `Flag ${quote(name)}, ${path}: ${cause}. ${fix}.`, path), refusal: 409 },
  ];
}

/** What an edit does to ramps that its author may not see. */
export function rampFindings(before: SetContent, after: SetContent, now: number, intent?: Intent): Finding[] {
  return changed(before.flags, after.flags).flatMap((flag) => {
    const old = before.flags.get(flag.name);
    const [was, is] = [old && rampOf(old, now), rampOf(flag, now)];
    if (!old || !was || flag.archived || intent === 'ramp') return [];
    const subject = `The ramp of ${quote(flag.name)}`;
    const stepsLeft = (ramp?: RampState): number => ramp?.steps.filter(({ state }) => state !== 'reached').length ?? 0;
    if (stepsLeft(is) < stepsLeft(was)) {
      const message = is
        ? `${subject} loses steps that were still to come.`
        : `This ends the ramp of ${quote(flag.name)}, and drops its remaining steps.`;
      return flagFinding('ramp_ended', flag.name, message, 'strategies');
    }
    const keepsTime = (message: string, path = 'enabled'): Finding =>
      flagFinding('ramp_keeps_time', flag.name, message, path);
    const isLowered = is && is.from < was.from && flag.strategies.length === old.strategies.length;
    if (isLowered && is.percentage >= was.percentage && is.percentage > is.from) {
      return keepsTime(
        `${subject} stays at the ${is.percentage}% of a step that it has reached. To lower that, set a rollout.`,
        'strategies',
      );
    }
    if (!is || old.enabled === flag.enabled || !isDeepStrictEqual(was, is)) return [];
    if (flag.enabled && is.state !== 'paused') {
      return keepsTime(`${subject} kept to its times while the flag was off, and is at ${is.percentage}% now.`);
    }
    if (is.state !== 'running') return [];
    return keepsTime(`${subject} keeps to its times while the flag is off. Pause it to hold it at ${is.percentage}%.`);
  });
}
