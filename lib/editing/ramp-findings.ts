import { isDeepStrictEqual } from 'node:util';
import type { SetContent } from '../model/content.ts';
import {
  differOnlyInPercentage,
  isStep,
  PERCENTAGE_PARAMETERS,
  rampBase,
  rampOf,
  STEP_TITLE,
  withStepsInLine,
} from '../model/ramp.ts';
import type { Flag } from '../model/schemas.ts';
import { quote } from '../refusal.ts';
import { changed, type Finding } from './integrity.ts';

const MEND = `Make the same change in each "${STEP_TITLE}" strategy, or first end the ramp by setting a rollout.`;

/** What an edit does to ramps that its author may not see. As in `checkEdit`, only what it brought in counts. */
export function rampFindings(before: SetContent, after: SetContent, now: number): Finding[] {
  return changed(before.flags, after.flags)
    .filter(({ archived, strategies }) => !archived && strategies.some(isStep))
    .flatMap((flag) => {
      const old = before.flags.get(flag.name);
      return [...stepsLeftBehind(flag, old), ...switchedMidRamp(flag, old, now)];
    });
}

function stepsLeftBehind(flag: Flag, old: Flag | undefined): Finding[] {
  const place = flag.strategies.findIndex(isStep) - 1;
  const refused: Finding = {
    message: `Flag ${quote(flag.name)}, strategies[${place}]: the steps of its ramp have another audience, hash or variants than this rollout. ${MEND}`,
    refusal: { status: 409, code: 'ramp_out_of_line' },
  };
  const [base, oldBase] = [rampBase(flag), old && rampBase(old)];
  if (base) {
    const isKnown = old && oldBase && !isInLine(old) && differOnlyInPercentage(base, oldBase);
    return isInLine(flag) || isKnown ? [] : [refused];
  }
  if (!old || !oldBase) return [];
  const above = flag.strategies[place];
  const isNewRollout = above && !above.disabled && !old.strategies.some((each) => isDeepStrictEqual(each, above));
  if (isNewRollout && PERCENTAGE_PARAMETERS.has(above.name)) return [refused];
  return [
    { message: `The ramp of ${quote(flag.name)} goes on without its rollout. Abort the ramp to stop its steps.` },
  ];
}

function isInLine(flag: Flag): boolean {
  return withStepsInLine(flag).strategies.every((strategy, index) => strategy === flag.strategies[index]);
}

function switchedMidRamp(flag: Flag, old: Flag | undefined, now: number): Finding[] {
  const ramp = rampOf(flag, now);
  if (!old || !ramp || old.enabled === flag.enabled || !isDeepStrictEqual(rampOf(old, now), ramp)) return [];
  const subject = `The ramp of ${quote(flag.name)}`;
  if (flag.enabled && ramp.state !== 'paused') {
    return [{ message: `${subject} kept to its times while the flag was off, and is at ${ramp.percentage}% now.` }];
  }
  const message = `${subject} keeps to its times while the flag is off. Pause it to hold it at ${ramp.percentage}%.`;
  return ramp.state === 'running' ? [{ message }] : [];
}
