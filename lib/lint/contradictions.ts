import type { Constraint } from '../model/schemas.ts';
import { cleanValues, parseDate, parseRuleNumber } from '../model/values.ts';
import { once } from '../once.ts';

/** A place on a scale, compared part by part. The last part is 1 just after a value, -1 just before it, or else 0. */
type Place = readonly number[];

interface Range {
  from: Place;
  to: Place;
  /** An inverted comparison is also met by a field that is absent. It narrows a range only beside one that is not. */
  needsValue: boolean;
}

/** What some constraints ask of one field. */
interface Demand {
  /** Its value must be one of these, and none of those. */
  allowed?: ReadonlySet<string>;
  denied: Set<string>;
  /** By `NUM`, `DATE` or `SEMVER`. */
  ranges: Map<string, Range>;
  /** The other tests that it must meet, and those that it must fail. */
  met: Set<string>;
  failed: Set<string>;
  /** The place of the last constraint on the field. */
  index: number;
}

/** By field. */
export type Demands = ReadonlyMap<string, Demand>;

const SCALES = new Map<string, (value: string) => (number | undefined)[] | undefined>([
  ['NUM', (value) => [parseRuleNumber(value)]],
  ['DATE', (value) => [parseDate(value)]],
  ['SEMVER', (value) => /^v?(\d+)\.(\d+)\.(\d+)$/.exec(value.trim())?.slice(1).map(Number)],
]);

/** A list such as `groups` can have one item for each of two constraints. Only its name tells that a field is one. */
const LIST_NAME = /(?:[^isu]s|list)$/i;

export function toDemands(constraints: readonly Constraint[]): Demands {
  const demands = new Map<string, Demand>();
  constraints.forEach((constraint, index) => {
    const known = demands.get(constraint.contextName);
    const demand = known ?? { denied: new Set(), ranges: new Map(), met: new Set(), failed: new Set(), index };
    demand.index = index;
    demands.set(constraint.contextName, demand);
    add(demand, constraint);
  });
  return demands;
}

function add(demand: Demand, constraint: Constraint): void {
  const { contextName, operator, value = '', values = [], inverted = false, caseInsensitive = false } = constraint;
  const mayBeList = LIST_NAME.test(contextName);
  if (operator === 'IN' || operator === 'NOT_IN') {
    const items = cleanValues(values);
    const { allowed } = demand;
    if ((operator === 'NOT_IN') !== inverted) for (const item of items) demand.denied.add(item);
    // An empty list is a mistake of its own.
    else if (items.length > 0)
      demand.allowed = new Set(items.filter((item) => mayBeList || (allowed?.has(item) ?? true)));
    return;
  }
  (inverted ? demand.failed : demand.met).add(JSON.stringify([operator, value, values, caseInsensitive]));
  const [scale = ''] = operator.split('_');
  const range = mayBeList ? undefined : toRange(constraint, SCALES.get(scale)?.(value));
  if (range) demand.ranges.set(scale, overlap(range, demand.ranges.get(scale)));
}

function toRange(
  { contextName, operator, inverted = false }: Constraint,
  parts?: (number | undefined)[],
): Range | undefined {
  if (!parts?.every((part) => part !== undefined)) return undefined;
  const needsValue = !inverted || contextName === 'currentTime';
  if (operator.endsWith('_EQ')) return inverted ? undefined : { from: [...parts, 0], to: [...parts, 0], needsValue };
  const isAbove = /_(GTE?|AFTER)$/.test(operator) !== inverted;
  const step = /_[GL]TE$/.test(operator) !== inverted ? 0 : 1;
  return isAbove
    ? { from: [...parts, step], to: [Number.POSITIVE_INFINITY], needsValue }
    : { from: [Number.NEGATIVE_INFINITY], to: [...parts, -step], needsValue };
}

function isBefore(a: Place, b: Place): boolean {
  const first = a.findIndex((part, index) => part !== b[index]);
  return (a[first] ?? 0) < (b[first] ?? 0);
}

function overlap(a: Range, b: Range = a): Range {
  return {
    from: isBefore(a.from, b.from) ? b.from : a.from,
    to: isBefore(a.to, b.to) ? a.to : b.to,
    needsValue: a.needsValue || b.needsValue,
  };
}

function some<Item>(items: Iterable<Item>, holds: (item: Item) => boolean): boolean {
  for (const item of items) if (holds(item)) return true;
  return false;
}

function bySize<Sized extends { size: number }>(a: Sized, b: Sized): [smaller: Sized, larger: Sized] {
  return a.size <= b.size ? [a, b] : [b, a];
}

function share(a: ReadonlySet<string>, b: ReadonlySet<string>): boolean {
  const [smaller, larger] = bySize(a, b);
  return some(smaller, (item) => larger.has(item));
}

function exclude(field: string, a: Demand, b: Demand): boolean {
  const isDenied = ({ allowed }: Demand, { denied }: Demand): boolean =>
    allowed !== undefined && allowed.size <= denied.size && !some(allowed, (item) => !denied.has(item));
  if (isDenied(a, b) || isDenied(b, a) || share(a.met, b.failed) || share(b.met, a.failed)) return true;
  if (a.allowed && b.allowed && !LIST_NAME.test(field) && !share(a.allowed, b.allowed)) return true;
  return some(a.ranges, ([scale, range]) => {
    const { from, to, needsValue } = overlap(range, b.ranges.get(scale));
    return needsValue && isBefore(to, from);
  });
}

/** A field on which nobody can meet both. Given the same demands twice, it finds where they contradict themselves. */
export function contradictedField(a: Demands, b: Demands): string | undefined {
  return contradictions(a)(b);
}

const contradictions = once((a: Demands) =>
  once((b: Demands) => {
    const [fewer, more] = bySize(a, b);
    for (const [field, demand] of fewer) {
      const other = more.get(field);
      if (other && exclude(field, demand, other)) return field;
    }
    return undefined;
  }),
);
