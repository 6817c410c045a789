import { readFileSync } from 'node:fs';
import { newSet } from '../../lib/access/sets.ts';
import { flagSchema } from '../../lib/model/schemas.ts';
import { sortKey, systemActor } from '../../lib/store/log.ts';
import { storePayload } from '../../lib/store/payload.ts';
import type { Store } from '../../lib/store/store.ts';
import { commitItem, noise } from './writing.ts';

// Logs that would take minutes to write through the API are put straight into the table, sharing their payloads.

const MB = 1024 * 1024;
const RECORDED = JSON.parse(readFileSync('test/fixtures/unleash-client-features-500.json', 'utf8')).features;

/** Each gives the fields of the flag with some number. */
export const SHAPES = {
  'flags as teams have them': (index: number) => {
    const { enabled, strategies, variants } = RECORDED[index % RECORDED.length];
    return { enabled, strategies, variants };
  },
  /** Compiled, these take more than ten times their text. */
  'many constraints': (index: number) => {
    const constraints = Array.from({ length: 12 }, (_, at) => ({
      contextName: 'age',
      operator: 'NUM_GT',
      value: `${index + at}`,
    }));
    return { enabled: true, strategies: [{ name: 'default', constraints }] };
  },
};

async function addSet(store: Store, name: string) {
  const set = newSet(name, {});
  const edit = (draft) => void draft.sets.set(name, set);
  await store.catalog.write({ by: systemActor('test'), action: 'create', edit });
  return `set#${set.id}`;
}

/** Adds sets of 3 MB each, and gives their names. */
export async function plantLargeSets(store: Store, count: number, shape: keyof typeof SHAPES) {
  const changes = [];
  for (let length = 0; length < 3 * MB; ) {
    const value = flagSchema.parse({ name: `flag-${changes.length}`, ...SHAPES[shape](changes.length) });
    length += JSON.stringify(value).length;
    changes.push({ kind: 'flags', key: value.name, value });
  }
  const payload = await storePayload(store.table, JSON.stringify(changes));
  const names = Array.from({ length: count }, (_, index) => `${shape.split(' ')[0]}-${count}-${index}`);
  for (const name of names) {
    await store.table.put(commitItem(await addSet(store, name), 1, [], { data: undefined, ...payload }));
  }
  return names;
}

/** Adds a set whose one segment, of nearly 1 MB, was edited so many times. Odd revisions add the user `odd`. */
export async function plantSegmentHistory(store: Store, name: string, edits: number) {
  const members = noise(880_000, name).match(/.{12}/g).slice(0, 69_000);
  const payloadWith = (values: string[]) => {
    const value = {
      id: 1,
      name: 'members',
      description: '',
      constraints: [{ contextName: 'userId', operator: 'IN', values }],
    };
    return storePayload(store.table, JSON.stringify([{ kind: 'segments', key: '1', value }]));
  };
  const payloads = [await payloadWith(members), await payloadWith([...members, 'odd'])];
  const log = await addSet(store, name);
  for (let revision = 1; revision <= edits; revision++) {
    const payload = payloads[revision % 2];
    await store.table.put(commitItem(log, revision, [], { data: undefined, ...payload }));
    if (revision > 1) await store.table.put({ pk: `checkpoint#${log}`, sk: sortKey(revision), format: 1, ...payload });
  }
}
