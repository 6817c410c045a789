import { isExpired } from '../model/content.ts';
import { quote, Refusal } from '../refusal.ts';
import type { Catalog, CatalogEntities, KeyRecord } from '../store/catalog.ts';
import type { ChangeLog } from '../store/log.ts';
import { wildcard } from '../wildcard.ts';
import { covers } from './roles.ts';

const COMMITS_A_PAGE = 1000;

interface Claim {
  key: KeyRecord;
  /** The name that the key wants for an alias of `set`. */
  name: string;
  set: string;
  now: number;
}

/**
 * Apps go on asking for a name that is gone, or is not there yet, and an alias of that name would answer them with
 * another set's flags. So only a key that reaches what they mean may take it.
 */
export async function checkNameIsNotReserved(log: ChangeLog<CatalogEntities>, claim: Claim): Promise<void> {
  const { key, name } = claim;
  if (covers(key, '*')) return;
  const { content, revision } = await log.load();
  if (content.sets.has(name) || content.aliases.has(name)) return;

  const formerSet = await lastSetBehind(name, log, revision);
  if (formerSet === undefined ? !isMeantByOtherKeys(content, claim) : covers(key, formerSet)) return;
  const message =
    `${quote(name)} is reserved: apps of a set outside your key may ask for it. ` +
    'Choose another name, or use a key that covers that set.';
  throw new Refusal(409, 'name_reserved', message, { subject: { kind: 'alias', name }, path: 'alias_id' });
}

/** The log remembers every name, so nothing needs to be stored when a set or an alias is removed. */
async function lastSetBehind(name: string, log: ChangeLog<CatalogEntities>, from: number): Promise<string | undefined> {
  for await (const { changes } of log.newestFirst(from, COMMITS_A_PAGE)) {
    for (const change of changes) {
      if (change.key !== name || !change.value) continue;
      if (change.kind === 'sets') return name;
      if (change.kind === 'aliases') return change.value.set;
    }
  }
  return undefined;
}

/** A pattern that fits the alias's own set too, such as `*`, means no other set in particular. */
function isMeantByOtherKeys(catalog: Catalog, { key, name, set, now }: Claim): boolean {
  if (covers(key, name)) return false;
  return [...catalog.keys.values()]
    .filter((other) => !isExpired(other, now))
    .some(({ sets }) => sets.map(wildcard).some((fits) => fits(name) && !fits(set)));
}
