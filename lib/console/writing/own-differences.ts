import type { Difference } from '../../history/change-schema.ts';
import { isRecord, keysOf, own, same } from '../state/merge.ts';

/** What a draft changes, in the form of the history. The server cannot say, because it has not seen the draft. */
export function ownDifferences(before: unknown, after: unknown, field = ''): Difference[] {
  if (same(before, after)) return [];
  if (isRecord(before) && isRecord(after)) {
    return keysOf(before, after).flatMap((key) =>
      ownDifferences(own(before, key), own(after, key), field ? `${field}.${key}` : key),
    );
  }
  if (!Array.isArray(before) || !Array.isArray(after)) return [{ type: 'value', field, before, after }];

  const [removed, added] = [onlyIn(before, after), onlyIn(after, before)];
  if (removed.length + added.length === 0) return [{ type: 'order', field }];
  if (![...removed, ...added].every(isRecord)) {
    return [{ type: 'list', field, added, removed, addedCount: added.length, removedCount: removed.length }];
  }
  // An item that went and one that came in the same place are one item, edited.
  return [...(before.length > after.length ? before : after).keys()].flatMap((at) => {
    const old = removed.includes(before[at]) ? before[at] : undefined;
    return ownDifferences(old, added.includes(after[at]) ? after[at] : undefined, `${field}[${at}]`);
  });
}

function onlyIn(items: unknown[], others: unknown[]): unknown[] {
  const known = new Set(others.map((other) => JSON.stringify(other)));
  return items.filter((item) => !known.has(JSON.stringify(item)));
}
