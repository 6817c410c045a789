import type { AdminFlag } from '../../dialects/unleash/admin-flag.ts';
import { rampOf } from '../../model/ramp.ts';
import type { Tag } from '../../model/schemas.ts';

/** What the list can be narrowed to, by the word that stands for it in the address. */
export const FILTERS = new Map<string, { label: string; test(flag: AdminFlag): boolean }>([
  ['on', { label: 'On', test: (flag) => flag.enabled }],
  ['off', { label: 'Off', test: (flag) => !flag.enabled }],
  ['ramp', { label: 'With a ramp', test: (flag) => rampOf(flag, Date.now()) !== undefined }],
  ['stale', { label: 'Stale', test: (flag) => flag.stale }],
  ['expired', { label: 'Expired', test: (flag) => flag.expired }],
  ['not-portable', { label: 'Not portable', test: (flag) => !flag.portable }],
  ['unseen', { label: 'Never reported', test: (flag) => flag.lastSeenAt === null }],
]);

export function tagText({ type, value }: Tag): string {
  return type === 'simple' ? value : `${type}:${value}`;
}

/** Every word must occur in the name, the description or a tag. */
export function search(flags: AdminFlag[], text: string, show: string, tag: string): AdminFlag[] {
  const words = text.toLowerCase().split(/\s+/).filter(Boolean);
  const filter = FILTERS.get(show);
  return flags.filter((flag) => {
    const tags = flag.tags.map(tagText);
    if (filter?.test(flag) === false || (tag && !tags.includes(tag))) return false;
    const searched = [flag.name, flag.description, ...tags].join(' ').toLowerCase();
    return words.every((word) => searched.includes(word));
  });
}
