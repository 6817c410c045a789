import { cidr } from './cidr.ts';
import type { Operator } from './operator.ts';
import { dated, numeric, versioned } from './ordered.ts';
import { regex } from './regex.ts';
import { membership, substring } from './text.ts';

export const OPERATORS: ReadonlyMap<string, Operator> = new Map([
  ['IN', membership(true)],
  ['NOT_IN', membership(false)],
  ['STR_STARTS_WITH', substring((text, part) => text.startsWith(part))],
  ['STR_ENDS_WITH', substring((text, part) => text.endsWith(part))],
  ['STR_CONTAINS', substring((text, part) => text.includes(part), 4)],
  ['NUM_EQ', numeric((seen, wanted) => seen === wanted)],
  ['NUM_GT', numeric((seen, wanted) => seen > wanted)],
  ['NUM_GTE', numeric((seen, wanted) => seen >= wanted)],
  ['NUM_LT', numeric((seen, wanted) => seen < wanted)],
  ['NUM_LTE', numeric((seen, wanted) => seen <= wanted)],
  ['DATE_AFTER', dated((seen, wanted) => seen > wanted)],
  ['DATE_BEFORE', dated((seen, wanted) => seen < wanted)],
  ['SEMVER_EQ', versioned((seen, wanted) => seen === wanted)],
  ['SEMVER_GT', versioned((seen, wanted) => seen > wanted)],
  ['SEMVER_GTE', versioned((seen, wanted) => seen >= wanted)],
  ['SEMVER_LT', versioned((seen, wanted) => seen < wanted)],
  ['SEMVER_LTE', versioned((seen, wanted) => seen <= wanted)],
  ['REGEX', regex],
  ['IN_CIDR', cidr],
]);
