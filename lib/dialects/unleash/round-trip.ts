import { isDeepStrictEqual } from 'node:util';
import { finishTime } from '../../model/ramp.ts';
import type { Constraint, Flag, Segment } from '../../model/schemas.ts';
import { type Source, sdkFlag } from '../../portability/sdk-flag.ts';
import { sdkSegment } from '../../portability/sdk-segment.ts';
import { clientFlagSchema } from './client-flag.ts';
import { rulesInV0, segmentInV0 } from './client-flag-v0.ts';
import { type FlagEdit, wireServedFlag } from './wire.ts';

/** The fields that SDKs may get in another form than the stored one. */
const TRANSLATED = ['strategies', 'variants', 'dependencies', 'description', 'type', 'project'] as const;
/** An answer that is older than this many ends of ramps in one flag is no longer recognised. */
const MOST_ENDS = 8;

/** SDKs get a translation of a flag. A part of it that comes back unchanged must not replace the original. */
export function withoutEchoes(flag: Flag, old: Flag, before: Source): Flag {
  const changed = TRANSLATED.filter((field) => !isDeepStrictEqual(flag[field], old[field]));
  if (changed.length === 0) return flag;
  const served = servedForms(old, before).flatMap(
    (form) => wireServedFlag.safeParse(JSON.parse(JSON.stringify(form))).data ?? [],
  );
  const echoes = changed.filter((field) => served.some((form) => isDeepStrictEqual(form[field], flag[field])));
  return { ...flag, ...Object.fromEntries(echoes.map((field) => [field, old[field]])) };
}

/** Each form in which SDKs may have got a flag: in either version, before and after a ramp's end, and from 0.1.0. */
function servedForms(flag: Flag, source: Source): object[] {
  const ends = flag.strategies.flatMap((strategy) => finishTime(strategy) ?? []).filter((end) => end <= source.now);
  const times = [Number.NEGATIVE_INFINITY, ...ends.sort((a, b) => b - a).slice(0, MOST_ENDS)];
  return ([1, 2] as const).flatMap((version) => [
    ...times.map((now) => sdkFlag(flag, { ...source, now }, version)),
    { name: flag.name, ...rulesInV0(flag, source, version) },
  ]);
}

/** Whether some constraints are what SDKs got of a segment. */
export function isSegmentEcho(constraints: Constraint[], old: Segment): boolean {
  return [sdkSegment(old).constraints, segmentInV0(old)].some((served) => isDeepStrictEqual(served, constraints));
}

/**
 * Whether an edit was read from the client API: it has all the fields of that, and lacks the admin API's. Any other
 * edit means what it says, even if that is what SDKs already get, as when it takes out a disabled strategy.
 */
export function isInClientForm(edit: FlagEdit): boolean {
  return edit.archived === undefined && edit.tags === undefined && clientFlagSchema.safeParse(edit).success;
}
