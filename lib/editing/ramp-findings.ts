import { isDeepStrictEqual } from 'node:util';
import { type Finding, flagFinding } from '../finding.ts';
import type { SetContent, SetDraft } from '../model/content.ts';
import { PERCENTAGE_PARAMETERS, rampedStrategies, rampOf, writtenPercentage } from '../model/ramp.ts';
import { differOnlyInPercentage, expandRamps, expandStrategy, foldWithPlaces } from '../model/ramp-forms.ts';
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
    return old && !isEcho && !flag.archived ? stepsLeftBehind(written, old) : [];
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

/** In the long form it is easy to change a rollout and forget its steps, which would go on for the old audience. */
function stepsLeftBehind({ name, strategies }: Flag, old: Flag): Finding[] {
  const [ramped] = rampedStrategies(old);
  const [base, step] = ramped ? expandStrategy(ramped) : [];
  if (!base || !step) return [];
  const place = strategies.findIndex((strategy) => differOnlyInPercentage(strategy, step)) - 1;
  const isBase = (strategy: Strategy): boolean => !strategy.disabled && differOnlyInPercentage(strategy, base);
  if (place < -1 || strategies.some(isBase)) return [];

  const above = strategies[place];
  const isNewRollout = above && !above.disabled && !old.strategies.some((each) => isDeepStrictEqual(each, above));
  if (!isNewRollout || !PERCENTAGE_PARAMETERS.has(above.name)) {
    const message = `The ramp of ${quote(name)} goes on without its rollout. Remove its steps too, to stop them.`;
    return [flagFinding('ramp_without_rollout', name, message, 'strategies')];
  }
  const path = `strategies[${place}]`;
  const cause = 'the steps of its ramp have another audience, hash or variants than this rollout';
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
    if (!old || !was || flag.archived) return [];
    const subject = `The ramp of ${quote(flag.name)}`;
    if (!is) {
      const message = `This ends the ramp of ${quote(flag.name)}, and drops its remaining steps.`;
      return was.state === 'finished' || intent === 'ramp'
        ? []
        : flagFinding('ramp_ended', flag.name, message, 'strategies');
    }
    if (old.enabled === flag.enabled || !isDeepStrictEqual(was, is)) return [];
    const keepsTime = (message: string): Finding => flagFinding('ramp_keeps_time', flag.name, message, 'enabled');
    if (flag.enabled && is.state !== 'paused') {
      return keepsTime(`${subject} kept to its times while the flag was off, and is at ${is.percentage}% now.`);
    }
    if (is.state !== 'running') return [];
    return keepsTime(`${subject} keeps to its times while the flag is off. Pause it to hold it at ${is.percentage}%.`);
  });
}
