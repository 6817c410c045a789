/** Whether two JSON values are the same, whatever the order of their keys. A key set to `undefined` is absent. */
export function same(a: unknown, b: unknown): boolean {
  if (a === b) return true;
  if (Array.isArray(a) && Array.isArray(b)) return a.length === b.length && a.every((item, at) => same(item, b[at]));
  return isRecord(a) && isRecord(b) && keysOf(a, b).every((key) => same(own(a, key), own(b, key)));
}

interface Merged<T> {
  value: T;
  /** Both changed the same thing in different ways. There, `mine` won. */
  clashes: boolean;
}

/** Two people's edits of `base` as one: each keeps whatever the other left alone. */
export function merge<T>(base: T, mine: T, theirs: T): Merged<T>;
export function merge(base: unknown, mine: unknown, theirs: unknown): Merged<unknown> {
  if (same(base, mine)) return { value: theirs, clashes: false };
  if (same(base, theirs) || same(mine, theirs)) return { value: mine, clashes: false };
  if (Array.isArray(base) && Array.isArray(mine) && Array.isArray(theirs)) return mergeLists(base, mine, theirs);
  if (!isRecord(base) || !isRecord(mine) || !isRecord(theirs)) return { value: mine, clashes: true };

  const fields = keysOf(mine, theirs).map((key) => ({
    key,
    ...merge(own(base, key), own(mine, key), own(theirs, key)),
  }));
  return {
    value: Object.fromEntries(fields.flatMap(({ key, value }) => (value === undefined ? [] : [[key, value]]))),
    clashes: fields.some(({ clashes }) => clashes),
  };
}

/** An item of an edited list, and the place in the base list that it came from. New items have none. */
interface Traced {
  item: unknown;
  origin?: number;
}

function mergeLists(base: unknown[], mine: unknown[], theirs: unknown[]): Merged<unknown[]> {
  const [myItems, theirItems] = [trace(base, mine), trace(base, theirs)];
  const [myVersions, theirVersions] = [byOrigin(myItems), byOrigin(theirItems)];
  const merged = base.map((item, at) => merge(item, myVersions.get(at), theirVersions.get(at)));
  const resolved = ({ item, origin }: Traced): unknown => (origin === undefined ? item : merged[origin]?.value);

  const [leading, other] = isReordered(myItems) ? [myItems, theirItems] : [theirItems, myItems];
  const placed = new Set(leading.map(({ origin }) => origin));
  const additions = leading.filter(({ origin }) => origin === undefined);
  const value = leading.map(resolved);
  for (const [at, traced] of other.entries()) {
    const isPlaced =
      traced.origin === undefined ? additions.some(({ item }) => same(item, traced.item)) : placed.has(traced.origin);
    if (!isPlaced) value.splice(at, 0, resolved(traced));
  }
  return { value: value.filter((item) => item !== undefined), clashes: merged.some(({ clashes }) => clashes) };
}

/** Items have no ids. They are matched as unchanged, else by name, else as a named item that was renamed in place. */
function trace(base: unknown[], edited: unknown[]): Traced[] {
  const free = new Set(base.keys());
  const traced: Traced[] = edited.map((item) => ({ item }));
  const tests: ((at: number, place: number) => boolean)[] = [
    (at, place) => same(base[at], edited[place]),
    (at, place) => nameOf(base[at]) !== undefined && nameOf(base[at]) === nameOf(edited[place]),
    (at, place) => at === place && nameOf(base[at]) !== undefined,
  ];
  for (const matches of tests) {
    for (const [place, each] of traced.entries()) {
      if (each.origin !== undefined) continue;
      for (const at of free) {
        if (!matches(at, place)) continue;
        each.origin = at;
        free.delete(at);
        break;
      }
    }
  }
  return traced;
}

function nameOf(item: unknown): unknown {
  return isRecord(item) ? (item.name ?? item.contextName ?? item.feature) : undefined;
}

function byOrigin(items: Traced[]): Map<number | undefined, unknown> {
  return new Map(items.map(({ origin, item }) => [origin, item]));
}

function isReordered(items: Traced[]): boolean {
  const origins = items.flatMap(({ origin }) => origin ?? []);
  return origins.some((origin, at) => origin < (origins[at - 1] ?? 0));
}

export function isRecord(value: unknown): value is Record<string, unknown> {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

export function keysOf(a: object, b: object): string[] {
  return [...new Set([...Object.keys(a), ...Object.keys(b)])];
}

export function own(record: Record<string, unknown>, key: string): unknown {
  return Object.hasOwn(record, key) ? record[key] : undefined;
}
