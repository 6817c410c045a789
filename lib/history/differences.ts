import { isDeepStrictEqual } from 'node:util';
import { compareNames } from '../model/content.ts';
import { isJsonObject, type JsonObject } from '../model/schemas.ts';
import { clip } from '../refusal.ts';
import type { Difference } from './change-schema.ts';

const TEXT_SHOWN = 200;
const VALUES_SHOWN = 20;
/** How much of their common start two long texts keep, so that the reader can tell where they part. */
const LEAD_IN = 40;
/** Roughly how many characters of a whole strategy or variant are shown. */
const OBJECT_SHOWN = 1500;

/** Parameters that hold a list as text with commas. */
const COMMA_LIST = /\.parameters\.(userIds|userIdList|IPs|hostNames)$/;

/** How two JSON values differ, field by field. A side that is missing is `undefined`. */
export function findDifferences(before: unknown, after: unknown, field = ''): Difference[] {
  if (isDeepStrictEqual(before, after)) return [];
  if (isJsonObject(before) && isJsonObject(after)) return betweenObjects(before, after, field);
  if (typeof before === 'string' && typeof after === 'string') return betweenTexts(before, after, field);

  const [old = [], now = []] = [before, after];
  const areLists = Array.isArray(old) && Array.isArray(now) && old.length + now.length > 0;
  if (!areLists) return [replacement(before, after, field)];
  return [...old, ...now].every(isJsonObject) ? betweenRecords(old, now, field) : [betweenLists(old, now, field)];
}

function betweenObjects(before: JsonObject, after: JsonObject, field: string): Difference[] {
  const own = (object: JsonObject, key: string): unknown => (Object.hasOwn(object, key) ? object[key] : undefined);
  return [...new Set([...Object.keys(after), ...Object.keys(before)])].flatMap((key) => {
    const step = /^\w{1,60}$/.test(key) ? `${field && '.'}${key}` : `[${JSON.stringify(clip(key, 60))}]`;
    return findDifferences(own(before, key), own(after, key), field + step);
  });
}

function betweenTexts(before: string, after: string, field: string): Difference[] {
  const separator = COMMA_LIST.test(field) ? ',' : before.includes('\n') && after.includes('\n') && '\n';
  if (separator) {
    const items = (text: string): string[] => text.split(separator).flatMap((item) => item.trim() || []);
    if (!isDeepStrictEqual(items(before), items(after))) return [betweenLists(items(before), items(after), field)];
  }
  let common = 0;
  while (before[common] === after[common]) common++;
  if (common < TEXT_SHOWN - LEAD_IN || Math.max(before.length, after.length) <= TEXT_SHOWN) {
    return [replacement(before, after, field)];
  }
  const tail = (text: string): string => clip(`…${text.slice(common - LEAD_IN).replace(/^\p{Cs}/u, '')}`, TEXT_SHOWN);
  return [{ type: 'value', field, before: tail(before), after: tail(after), cut: true }];
}

function betweenLists(before: unknown[], after: unknown[], field: string): Difference {
  const [old, now] = withoutCommonEnds(before, after);
  const partners = pairUp(old, now, [canonical]);
  const kept = new Set(partners.values());
  const added = now.filter((_, index) => !partners.has(index));
  const removed = old.filter((_, index) => !kept.has(index));
  if (added.length + removed.length === 0) return { type: 'order', field };
  const shown = (values: unknown[]): unknown[] => values.slice(0, VALUES_SHOWN).map((value) => abridged(value));
  const counts = { addedCount: added.length, removedCount: removed.length };
  return { type: 'list', field, added: shown(added), removed: shown(removed), ...counts };
}

/** Most edits of a long list touch one place, and pairing up the rest would take nearly all the time. */
function withoutCommonEnds(before: unknown[], after: unknown[]): [unknown[], unknown[]] {
  const shorter = Math.min(before.length, after.length);
  let start = 0;
  while (start < shorter && before[start] === after[start]) start++;
  let end = 0;
  while (start + end < shorter && before.at(-1 - end) === after.at(-1 - end)) end++;
  return [before.slice(start, before.length - end), after.slice(start, after.length - end)];
}

/** Strategies, constraints and the like have no ids: equal ones pair up first, then those of the same name. */
function betweenRecords(before: JsonObject[], after: JsonObject[], field: string): Difference[] {
  const nameOf = (record: JsonObject): string =>
    canonical(record.name ?? record.contextName ?? record.feature ?? record);
  const partners = pairUp(before, after, [canonical, nameOf]);
  const order = after.flatMap((_, index) => partners.get(index) ?? []);
  const kept = new Set(order);
  const differences = [
    ...before.flatMap((record, index) => (kept.has(index) ? [] : replacement(record, undefined, `${field}[${index}]`))),
    ...after.flatMap((record, index) =>
      findDifferences(before[partners.get(index) ?? -1], record, `${field}[${index}]`),
    ),
  ];
  const isReordered = order.some((place, index) => place < (order[index - 1] ?? 0));
  return isReordered ? [...differences, { type: 'order', field }] : differences;
}

/** For each place in `after` that has one, the place in `before` with the same key. The keys are tried in turn. */
function pairUp<T>(before: T[], after: T[], keys: ((item: T) => string)[]): Map<number, number> {
  const partners = new Map<number, number>();
  for (const keyOf of keys) {
    const taken = new Set(partners.values());
    const free = new Map<string, number[]>();
    for (const [index, item] of [...before.entries()].reverse()) {
      if (taken.has(index)) continue;
      const key = keyOf(item);
      if (!free.get(key)?.push(index)) free.set(key, [index]);
    }
    for (const [index, item] of after.entries()) {
      const partner = partners.has(index) ? undefined : free.get(keyOf(item))?.pop();
      if (partner !== undefined) partners.set(index, partner);
    }
  }
  return partners;
}

function canonical(value: unknown): string {
  return JSON.stringify(withSortedFields(value));
}

function withSortedFields(value: unknown): unknown {
  if (Array.isArray(value)) return value.map(withSortedFields);
  if (!isJsonObject(value)) return value;
  const fields = Object.entries(value).sort(([a], [b]) => compareNames(a, b));
  return Object.fromEntries(fields.map(([field, child]) => [field, withSortedFields(child)]));
}

function replacement(before: unknown, after: unknown, field: string): Difference {
  const shown = { before: abridged(before), after: abridged(after) };
  return { type: 'value', field, ...shown, ...(!isDeepStrictEqual(shown, { before, after }) && { cut: true }) };
}

function abridged(value: unknown, room = { left: OBJECT_SHOWN }): unknown {
  room.left -= typeof value === 'string' ? Math.min(value.length, TEXT_SHOWN) + 4 : 8;
  if (typeof value === 'string') return clip(value, TEXT_SHOWN);
  if (typeof value !== 'object' || value === null) return value;

  const entries = Object.entries(value);
  const shown: [string, unknown][] = [];
  for (const [key, child] of entries.slice(0, VALUES_SHOWN)) {
    if (room.left <= 0) break;
    room.left -= Math.min(key.length, TEXT_SHOWN);
    shown.push([clip(key, TEXT_SHOWN), abridged(child, room)]);
  }
  if (shown.length < entries.length) shown.push(['…', `… ${entries.length - shown.length} more`]);
  return Array.isArray(value) ? shown.map(([, child]) => child) : Object.fromEntries(shown);
}
