import type { CompiledFlag, CompiledSet, Question } from '../engine/index.ts';
import { measureReach, type Reach } from '../engine/index.ts';

const PAGE_SIZE = 100;

export interface Feature extends Reach {
  flag: CompiledFlag;
  /** The alias pins it on, so its share says nothing about real users. */
  pinned: boolean;
  /** The alias pins a flag that it depends on, so its share may not be that of real users. */
  followsPin: boolean;
}

export interface Listing {
  /** Those of this page. */
  features: Feature[];
  /** How many features are on for somebody, and how many of those the search found. */
  total: number;
  found: number;
  page: number;
  pages: number;
}

/** One page of the features that somebody has. Searches and look-ups see only these, so neither can tell of another. */
export function buildListing(
  set: CompiledSet,
  pins: Question['overrides'],
  now: number,
  { search = '', page: wanted }: { search?: string; page: number },
): Listing {
  const all = set.flags
    .map(
      (flag): Feature => ({
        flag,
        pinned: pins?.has(flag.name) === true,
        followsPin: flag.definition.dependencies.some(({ feature }) => pins?.has(feature)),
        ...measureReach(set, flag, now, pins),
      }),
    )
    .filter(({ share, targeted }) => share > 0 || targeted);
  const words = search.trim().toLowerCase();
  const found = words
    ? all.filter(({ flag }) => `${flag.name}\n${flag.definition.description}`.toLowerCase().includes(words))
    : all;
  const pages = Math.max(1, Math.ceil(found.length / PAGE_SIZE));
  const page = Math.min(wanted, pages);
  const features = found.slice((page - 1) * PAGE_SIZE, page * PAGE_SIZE);
  return { features, total: all.length, found: found.length, page, pages };
}
