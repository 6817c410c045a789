import type { AdminFlag } from '../../dialects/unleash/admin-flag.ts';
import type { Flag, GlobalScript, Segment } from '../../model/schemas.ts';
import { path } from '../api/request.ts';
import { withStepsInLine } from '../release/long-ramp.ts';
import type { SetState } from '../state/set-store.ts';

/** Something in a set that two people can edit at once. */
export interface Subject<T> {
  kind: 'flag' | 'segment' | 'script';
  path: string;
  /** As the history calls it. */
  nameOf(value: T): string;
  find(state: SetState): T | undefined;
  /** The body of the PUT that stores it. */
  parseBody(value: T): object;
}

/** Without the marks that change by themselves, such as when it was last seen. */
export function storedFlag({ portable: _portable, expired: _expired, lastSeenAt: _seen, ...flag }: AdminFlag): Flag {
  return flag;
}

export function flagSubject(name: string): Subject<Flag> {
  return {
    kind: 'flag',
    path: path`/api/admin/features/${name}`,
    nameOf: () => name,
    find({ flags }) {
      const flag = flags.get(name);
      return flag && storedFlag(flag);
    },
    // A field that is left out is kept, and null clears it.
    // Steps follow their rollout only here, after any merge, so a draft neither misses a new ramp nor revives an old one.
    parseBody: (flag) => ({
      ...withStepsInLine(flag),
      expiresAt: flag.expiresAt ?? null,
      valueType: flag.valueType ?? null,
      requestToggle: flag.requestToggle ?? null,
    }),
  };
}

export function segmentSubject(id: number): Subject<Segment> {
  return {
    kind: 'segment',
    path: path`/api/admin/segments/${id}`,
    nameOf: ({ name }) => name,
    find: ({ segments }) => segments.find((segment) => segment.id === id),
    parseBody: (segment) => segment,
  };
}

export function scriptSubject(id: string): Subject<GlobalScript> {
  return {
    kind: 'script',
    path: path`/api/scripts/${id}`,
    nameOf: () => id,
    find: ({ scripts }) => scripts.find((script) => script.id === id),
    parseBody: (script) => script,
  };
}
