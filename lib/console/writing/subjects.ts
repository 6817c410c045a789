import type { AdminFlag } from '../../dialects/unleash/admin-flag.ts';
import { lintFlag, lintSegment, type Mistake, type Surroundings } from '../../lint/index.ts';
import { withNewGroups } from '../../model/groups.ts';
import { PERCENTAGE_PARAMETERS, withoutRamp } from '../../model/ramp.ts';
import { expandRamps } from '../../model/ramp-forms.ts';
import type { Flag, GlobalScript, Segment, Strategy } from '../../model/schemas.ts';
import { path } from '../api/request.ts';
import { same } from '../state/merge.ts';
import type { SetState } from '../state/set-store.ts';
import type { Entities } from './preview.ts';

/** Something in a set that two people can edit at once. */
export interface Subject<T> {
  kind: 'flag' | 'segment' | 'script';
  path: string;
  /** As the history calls it. */
  nameOf(value: T): string;
  /** In the form whose fields the history names. */
  asInHistory?(value: T): T;
  find(state: SetState): T | undefined;
  lint?(value: T, set: Surroundings): Mistake[];
  /** The body of the PUT that stores it in place of `stored`. */
  toBody(value: T, stored: T): object;
  /** What that PUT comes to, for a preview. */
  afterPut(value: T, stored: T): Entities;
  /** What a DELETE comes to for users. */
  afterDelete(stored: T, state: SetState): Entities;
}

/** Without the marks that change by themselves, such as when it was last seen. */
export function storedFlag(shown: AdminFlag): Flag {
  const { portable: _portable, portableReason: _reason, expired: _expired, lastSeenAt: _seen, ...flag } = shown;
  return flag;
}

export function flagSubject(name: string): Subject<Flag> {
  return {
    kind: 'flag',
    path: path`/api/admin/features/${name}`,
    nameOf: () => name,
    asInHistory: expandRamps,
    lint: lintFlag,
    find({ flags }) {
      const flag = flags.get(name);
      return flag && storedFlag(flag);
    },
    // A field that is left out is kept, and null clears it.
    toBody: (flag, stored) => ({
      ...flag,
      strategies: same(flag.strategies, stored.strategies) ? undefined : tidied(flag, stored).strategies,
      expiresAt: flag.expiresAt ?? null,
      valueType: flag.valueType ?? null,
      requestToggle: flag.requestToggle ?? null,
    }),
    afterPut: (flag, stored) => ({ features: [tidied(flag, stored)] }),
    afterDelete: (flag) => ({ features: [{ ...flag, enabled: false, archived: true }] }),
  };
}

/** A merge can put somebody's new ramp on a strategy that the draft has made into another kind. */
function tidied(flag: Flag, stored: Flag): Flag {
  const strategies = flag.strategies.map((each) => (PERCENTAGE_PARAMETERS.has(each.name) ? each : withoutRamp(each)));
  return withNewGroups({ ...flag, strategies }, stored);
}

export function segmentSubject(id: number): Subject<Segment> {
  return {
    kind: 'segment',
    path: path`/api/admin/segments/${id}`,
    nameOf: ({ name }) => name,
    find: ({ segments }) => segments.find((segment) => segment.id === id),
    lint: lintSegment,
    toBody: (segment) => segment,
    // A document's segments are matched by name, so under a new one it would be another segment.
    afterPut: (segment, { name }) => ({ segments: [{ ...segment, name }] }),
    // Only a segment that no live flag uses can be deleted.
    afterDelete: () => ({}),
  };
}

export function runsScript({ name, parameters }: Strategy, id: string): boolean {
  return name === 'globalScript' && String(parameters.ref) === id;
}

export function scriptSubject(id: string): Subject<GlobalScript> {
  const withoutScript = (flag: AdminFlag): Flag => ({
    ...storedFlag(flag),
    strategies: flag.strategies.map((each) => (runsScript(each, id) ? { ...each, disabled: true } : each)),
  });
  return {
    kind: 'script',
    path: path`/api/scripts/${id}`,
    nameOf: () => id,
    find: ({ scripts }) => scripts.find((script) => script.id === id),
    toBody: (script) => script,
    afterPut: (script) => ({ scripts: [script] }),
    afterDelete: (_script, { flags }) => ({
      features: [...flags.values()]
        .filter(({ strategies }) => strategies.some((each) => runsScript(each, id)))
        .map(withoutScript),
    }),
  };
}
