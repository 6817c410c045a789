import * as z from 'zod';
import type { GatewayEvent } from '../../http/gateway-event.ts';
import type { Flag } from '../../model/schemas.ts';
import { tagLabel } from './tags.ts';

export const filterQuerySchema = z.object({
  tag: z.string().optional().describe('type:value. Repeat it, or tag[], for flags with any of several tags'),
  project: z.string().optional().describe('Repeat it, or project[], for flags in any of several projects'),
  namePrefix: z.string().optional(),
});

/** A flag passes if it meets one value of each list that is not empty. */
export interface Filter {
  tag: string[];
  project: string[];
  namePrefix: string[];
}

const PARAMETER = /^(tag|project|namePrefix)(?:\[\d*\](.*))?$/s;

/** Nothing if the request filters nothing. */
export function parseFilter({ multiValueQueryStringParameters: query }: GatewayEvent): Filter | undefined {
  let filter: Filter | undefined;
  for (const key in query) {
    const [, name, glued] = PARAMETER.exec(key) ?? [];
    if (name !== 'tag' && name !== 'project' && name !== 'namePrefix') continue;
    for (const given of query[key] ?? []) {
      // Unleash's own documentation writes `tag[]simple:tagb`, with no "=", which puts the value in the key.
      const value = glued && given ? `${glued}=${given}` : glued || given;
      if (!value) continue;
      filter ??= { tag: [], project: [], namePrefix: [] };
      filter[name].push(value);
    }
  }
  return filter;
}

export function filtered(flags: Flag[], filter: Filter | undefined): Flag[] {
  if (!filter) return flags;
  const tags = new Set(filter.tag);
  const projects = new Set(filter.project);
  return flags.filter(
    (flag) =>
      (tags.size === 0 || flag.tags.some((tag) => tags.has(tagLabel(tag)))) &&
      (projects.size === 0 || projects.has('*') || projects.has(flag.project)) &&
      (filter.namePrefix.length === 0 || filter.namePrefix.some((prefix) => flag.name.startsWith(prefix))),
  );
}
