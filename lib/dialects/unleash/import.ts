import { archived, type EditedKind, type SetDraft, tagKey } from '../../model/content.ts';
import type { Flag } from '../../model/schemas.ts';
import type { Source } from './client-flag.ts';
import type { ImportFile } from './import-format.ts';
import { placeSegments, segmentIdsIn } from './import-segments.ts';
import { withoutEchoes } from './round-trip.ts';
import { hasTagType } from './tags.ts';
import { type FlagFields, flagWith } from './wire.ts';

interface ImportOptions {
  /** Remove what the file lacks. */
  drop?: boolean;
  /** Leave alone what the set already has. With `drop` it has no effect, as in Unleash. */
  keep?: boolean;
}

export interface Imported {
  /** The keys under which the file's entities are in the set. */
  keys: Record<EditedKind, ReadonlySet<string>>;
  warnings: string[];
}

/** What a file of Unleash's says by leaving a field out. Any other field that it leaves out stays as it is. */
const NO_RULES: Partial<Flag> = { enabled: false, archived: false, strategies: [], variants: [], dependencies: [] };

/** Puts a file into `draft`, which is a copy of `before`. */
export function importInto(draft: SetDraft, before: Source, file: ImportFile, options: ImportOptions): Imported {
  const { drop = false } = options;
  const keep = options.keep === true && !drop;
  const isOurs = file.format === 'guidon';
  const warnings = [...file.warnings];

  function merge<T>(entities: Map<string, T>, given: T[] | undefined, keyOf: (entity: T) => string): Set<string> {
    if (drop && given) entities.clear();
    for (const entity of given ?? []) if (!(keep && entities.has(keyOf(entity)))) entities.set(keyOf(entity), entity);
    return new Set(given?.map(keyOf));
  }

  if (drop) draft.flags.clear();
  if (drop && isOurs) draft.segments.clear();
  const ids = placeSegments(draft, file, keep, warnings);
  const flags = file.features.map((given) => {
    const fields = withSegmentIds(given, ids);
    return isOurs ? flagWith({}, fields) : unleashFlag(fields, before);
  });
  const keys = {
    flags: merge(draft.flags, flags, ({ name }) => name),
    segments: new Set([...ids.values()].map(String)),
    tagTypes: merge(draft.tagTypes, file.tagTypes, ({ name }) => name),
    tags: merge(draft.tags, file.tags, tagKey),
    scripts: merge(draft.scripts, file.scripts, ({ id }) => id),
  };
  if (drop && file.segments) dropUnusedSegments(draft, keys.segments);
  if (!isOurs) addMissingTagTypes(draft, file);
  return { keys, warnings };
}

function withSegmentIds(fields: FlagFields, ids: ReadonlyMap<number, number>): FlagFields {
  const strategies = fields.strategies?.map((strategy) => ({
    ...strategy,
    segments: strategy.segments.map((id) => ids.get(id) ?? id),
  }));
  return strategies ? { ...fields, strategies } : fields;
}

function unleashFlag(fields: FlagFields, before: Source): Flag {
  const old = before.content.flags.get(fields.name);
  const flag = flagWith({ ...old, ...NO_RULES }, fields);
  if (flag.archived) return archived(flag);
  return old && !old.archived ? withoutEchoes(flag, old, before) : flag;
}

function dropUnusedSegments(draft: SetDraft, inFile: ReadonlySet<string>): void {
  const used = segmentIdsIn(draft.flags.values());
  for (const [key, { id }] of draft.segments) if (!inFile.has(key) && !used.has(id)) draft.segments.delete(key);
}

function addMissingTagTypes(draft: SetDraft, { features, tags = [] }: ImportFile): void {
  for (const { type: name } of [...tags, ...features.flatMap((flag) => flag.tags ?? [])]) {
    if (!hasTagType(draft, name)) draft.tagTypes.set(name, { name, description: '' });
  }
}
