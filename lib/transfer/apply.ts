import * as z from 'zod';
import { planSchema } from '../editing/plan-schema.ts';
import { type EntityName, entityNameSchema } from '../history/change-schema.ts';
import { archived, liveFlags, type SetContent, type SetDraft, tagKey } from '../model/content.ts';
import type { SetDocument } from '../model/document.ts';
import { matchSegments, scriptIdsOf, segmentIdsOf, withSegmentIds } from '../model/references.ts';
import { quote, Refusal } from '../refusal.ts';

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
export function applyDocument(draft: SetDraft, document: SetDocument, prune: boolean): EntityName[] {
  checkNoDuplicates(document, draft);
  // An id that the document does not define means the set's own segment.
  const defined = new Set(document.segments.map(({ id }) => id));
  const borrowed = document.features.flatMap(segmentIdsOf).filter((id) => !defined.has(id));
  const ids = matchSegments(document.segments, draft, borrowed);
  const idOf = (id: number): number => ids.get(id) ?? id;

  for (const flag of document.features) draft.flags.set(flag.name, withSegmentIds(flag, idOf));
  for (const segment of document.segments) {
    draft.segments.set(String(idOf(segment.id)), { ...segment, id: idOf(segment.id) });
  }
  for (const script of document.scripts) draft.scripts.set(script.id, script);
  for (const type of document.tagTypes) draft.tagTypes.set(type.name, type);
  for (const tag of document.tags) draft.tags.set(tagKey(tag), tag);

  const leftovers = leftoversOf(draft, document, [...ids.values()]);
  if (!prune) return leftovers.map(({ kind, name }) => ({ kind, name }));
  for (const leftover of leftovers) leftover.prune();
  return [];
}

/** Whatever a flag uses is kept, even for an archived one, which could not be revived without it. */
function leftoversOf(draft: SetDraft, document: SetDocument, segmentIds: number[]): Leftover[] {
  const flags = [...draft.flags.values()];
  const tags = [...document.tags, ...flags.flatMap((flag) => flag.tags)];
  const named = new Set(document.features.map(({ name }) => name));
  const unused = (kind: EntityName['kind'], entities: Map<string, unknown>, kept: (string | number)[]): Leftover[] => {
    const keys = new Set(kept.map(String));
    const nameOf = (key: string): string => (kind === 'segment' && draft.segments.get(key)?.name) || key;
    return [...entities.keys()]
      .filter((key) => !keys.has(key))
      .map((key) => ({ kind, name: nameOf(key), prune: () => entities.delete(key) }));
  };
  return [
    ...liveFlags(draft)
      .filter(({ name }) => !named.has(name))
      .map(
        (flag): Leftover => ({
          kind: 'flag',
          name: flag.name,
          prune: () => draft.flags.set(flag.name, archived(flag)),
        }),
      ),
    ...unused('segment', draft.segments, [...segmentIds, ...flags.flatMap(segmentIdsOf)]),
    ...unused('script', draft.scripts, [...document.scripts.map(({ id }) => id), ...flags.flatMap(scriptIdsOf)]),
    ...unused('tagType', draft.tagTypes, [
      ...document.tagTypes.map(({ name }) => name),
      ...tags.map(({ type }) => type),
    ]),
    ...unused('tag', draft.tags, tags.map(tagKey)),
  ];
}

function checkNoDuplicates({ features, segments, scripts, tagTypes, tags }: SetDocument, set: SetContent): void {
  checkUnique('features', features, ({ name }) => name);
  checkUnique('segments', segments, ({ id }) => String(id));
  checkUnique('scripts', scripts, ({ id }) => id);
  checkUnique('tagTypes', tagTypes, ({ name }) => name);
  checkUnique('tags', tags, tagKey);
  // An import can leave a set with two segments of one name, and its own export must still apply.
  const isNew = (index: number): boolean =>
    set.segments.get(String(segments[index]?.id))?.name !== segments[index]?.name;
  checkUnique('segments', segments, ({ name }) => name, isNew);
}

function checkUnique<T>(
  list: string,
  entities: readonly T[],
  keyOf: (entity: T) => string,
  counts: (index: number) => boolean = () => true,
): void {
  const places = new Map<string, number>();
  for (const [index, key] of entities.map(keyOf).entries()) {
    const first = places.get(key);
    if (first !== undefined && (counts(first) || counts(index))) {
      const message = `${list}[${index}]: ${quote(key)} is already at ${list}[${first}]. Keep one of them.`;
      throw new Refusal(400, 'duplicate_name', message);
    }
    places.set(key, index);
  }
}
