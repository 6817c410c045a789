import type { SetContent } from '../model/content.ts';
import type { RolloutHash, SetRecord } from '../store/catalog.ts';
import type { Table } from '../store/table.ts';
import { hasServerSdks } from '../usage/server-sdks.ts';
import { usesHash } from './rollout.ts';

/** The hash of a set's new rollouts: its setting, or else `unleash` if there is any sign of Unleash's server SDKs. */
export async function newRolloutHash(
  table: Table,
  set: SetRecord,
  content: SetContent,
  now: number,
): Promise<RolloutHash> {
  if (set.rolloutHash) return set.rolloutHash;
  for (const { archived, strategies } of content.flags.values()) {
    if (!archived && strategies.some((strategy) => usesHash(strategy, 'unleash'))) return 'unleash';
  }
  return (await hasServerSdks(table, set.id, now)) ? 'unleash' : 'canary';
}
