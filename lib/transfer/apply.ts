import * as z from 'zod';
import { planSchema } from '../editing/plan-schema.ts';
import { type EntityName, entityNameSchema } from '../history/change-schema.ts';
import { archived, liveFlags, type SetDraft, tagKey } from '../model/content.ts';
import type { SetDocument } from '../model/document.ts';
import { scriptIdsOf, segmentIdsOf } from '../model/references.ts';
import { Refusal } from '../refusal.ts';
import type { Merged } from './merge.ts';
import { mergeDocument, type Warn } from './merge-file.ts';
import { pick } from './selection.ts';

export const appliedSchema = planSchema.extend({
  /** What `prune` would archive or remove. With `prune` it is empty, and those are among the changes. */
  prunable: z.array(entityNameSchema),
  omittedPrunable: z.int(),
});

export type Applied = z.output<typeof appliedSchema>;

interface Leftover extends EntityName {
  prune(): void;
}

/** Puts what the document holds. What it lacks is pruned, or else listed. */
export function applyDocument(draft: SetDraft, document: SetDocument, prune: boolean, warn: Warn): EntityName[] {
  const { keys } = mergeDocument(draft, document, (finding) => {
    const { refusal, code, message, subject, path } = finding;
    if (refusal) throw new Refusal(refusal, code, message, { subject, path });
    warn(finding);
  });
  const leftovers = findLeftovers(draft, keys);
  if (!prune) return leftovers.map(({ kind, name }) => ({ kind, name }));
  for (const leftover of leftovers) leftover.prune();
  return [];
}

/** Whatever a flag uses is kept, even for an archived one, which could not be revived without it. */
function findLeftovers(draft: SetDraft, named: Merged['keys']): Leftover[] {
  const flags = [...draft.flags.values()];
  const tags = [...pick(draft.tags, [...named.tags]), ...flags.flatMap((flag) => flag.tags)];
  const unused = (kind: EntityName['kind'], entities: Map<string, unknown>, kept: (string | number)[]): Leftover[] => {
    const keys = new Set(kept.map(String));
    const nameOf = (key: string): string => (kind === 'segment' && draft.segments.get(key)?.name) || key;
    return [...entities.keys()]
      .filter((key) => !keys.has(key))
      .map((key) => ({ kind, name: nameOf(key), prune: () => entities.delete(key) }));
  };
  return [
    ...liveFlags(draft)
      .filter(({ name }) => !named.flags.has(name))
      .map(
        (flag): Leftover => ({
          kind: 'flag',
          name: flag.name,
          prune: () => draft.flags.set(flag.name, archived(flag)),
        }),
      ),
    ...unused('segment', draft.segments, [...named.segments, ...flags.flatMap(segmentIdsOf)]),
    ...unused('script', draft.scripts, [...named.scripts, ...flags.flatMap(scriptIdsOf)]),
    ...unused('tagType', draft.tagTypes, [...named.tagTypes, ...tags.map(({ type }) => type)]),
    ...unused('tag', draft.tags, tags.map(tagKey)),
  ];
}
