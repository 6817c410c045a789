import { isDeepStrictEqual } from 'node:util';
import type { Flag } from '../../model/schemas.ts';
import { clientFlag, clientFlagSchema, type Source } from './client-flag.ts';
import { type FlagEdit, wireFlag } from './wire.ts';

/** SDKs get a translation of a flag. A part of it that comes back unchanged must not replace the original. */
export function withoutEchoes(flag: Flag, old: Flag, before: Source): Flag {
  const served = ([1, 2] as const).flatMap((version) => {
    const echo = wireFlag.safeParse(JSON.parse(JSON.stringify(clientFlag(old, before, version))));
    return echo.data ?? [];
  });
  const isEcho = (field: 'strategies' | 'variants'): boolean =>
    served.some((echo) => isDeepStrictEqual(echo[field], flag[field]));
  return {
    ...flag,
    strategies: isEcho('strategies') ? old.strategies : flag.strategies,
    variants: isEcho('variants') ? old.variants : flag.variants,
  };
}

/**
 * Whether an edit was read from the client API: it has all the fields of that, and lacks the admin API's. Any other
 * edit means what it says, even if that is what SDKs already get, as when it takes out a disabled strategy.
 */
export function isInClientForm(edit: FlagEdit): boolean {
  return edit.archived === undefined && edit.tags === undefined && clientFlagSchema.safeParse(edit).success;
}
