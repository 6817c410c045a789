import { flagFinding } from '../../finding.ts';
import { archived, type EditedKind, type SetDraft } from '../../model/content.ts';
import { withNewGroups } from '../../model/groups.ts';
import { segmentIdsOf } from '../../model/references.ts';
import { type Flag, flagSchema, plainStrategy, type Segment } from '../../model/schemas.ts';
import type { Source } from '../../portability/sdk-flag.ts';
import { quote } from '../../refusal.ts';
import { EVERY_KIND, type Merged } from '../../transfer/merge.ts';
import { mergeDocument, mergeFile, type Warn } from '../../transfer/merge-file.ts';
import type { ImportFile } from './import-file.ts';
import { isSegmentEcho, withoutEchoes } from './round-trip.ts';
import { withOriginalStrategies } from './served-strategies.ts';
import { hasTagType } from './tags.ts';
import type { GivenFlag, UnleashFile } from './unleash-file.ts';

interface ImportOptions {
  /** Remove what the file lacks. */
  drop?: boolean;
  /** Leave alone what the set already has. With `drop` it has no effect, as in Unleash. */
  keep?: boolean;
}

/** What a file of Unleash's says by leaving a field out. Any other field that it leaves out stays as it is. */
const NO_RULES: Partial<Flag> = { enabled: false, archived: false, strategies: [], variants: [], dependencies: [] };

/** Puts a file into `draft`, which is a copy of `before`. It gives the keys under which the file's entities are there. */
export function importInto(
  draft: SetDraft,
  before: Source,
  file: ImportFile,
  { drop, keep }: ImportOptions,
  warn: Warn,
): Merged['keys'] {
  const kept = keep && !drop ? EVERY_KIND : [];
  if (drop) dropOthers(draft, file);
  if (file.format === 'guidon') return mergeDocument(draft, file.document, warn, kept).keys;

  const keys = mergeUnleashFile(draft, before, file, kept, warn);
  if (drop && file.segments) {
    const used = new Set([...draft.flags.values()].flatMap(segmentIdsOf));
    for (const [key, { id }] of draft.segments)
      if (!keys.segments.has(key) && !used.has(id)) draft.segments.delete(key);
  }
  for (const { type: name } of [...(file.tags ?? []), ...file.features.flatMap((flag) => flag.tags ?? [])]) {
    if (!hasTagType(draft, name)) draft.tagTypes.set(name, { name, description: '' });
  }
  return keys;
}

/** Unleash's segments stay until the merge is done, since its export names them without their rules. */
function dropOthers(draft: SetDraft, file: ImportFile): void {
  const named = new Set((file.format === 'guidon' ? file.document : file).features.map(({ name }) => name));
  for (const name of draft.flags.keys()) if (!named.has(name)) draft.flags.delete(name);
  for (const kind of ['segments', 'scripts'] as const) if (file.format === 'guidon') draft[kind].clear();
  for (const kind of ['tagTypes', 'tags'] as const) if (file.format === 'guidon' || file[kind]) draft[kind].clear();
}

function mergeUnleashFile(
  draft: SetDraft,
  before: Source,
  { format, features, segments = [], tagTypes, tags }: UnleashFile,
  keep: readonly EditedKind[],
  warn: Warn,
): Merged['keys'] {
  const flags = features.map((given) => completeFlag(given, before.content.flags.get(given.name)));
  const withoutRules = new Set(
    format === 'unleash-export' ? features.flatMap(({ name, strategies }) => (strategies ? [] : name)) : [],
  );
  const undescribed = new Set(segments.flatMap(({ id, description }) => (description === undefined ? id : [])));

  const blendFlag = (flag: Flag, old: Flag | undefined): Flag => {
    const isEchoed = old && !old.archived && !flag.archived;
    const meant = isEchoed ? withOriginalStrategies(withoutEchoes(flag, old, before), old, before, true) : flag;
    const blended = withNewGroups(meant, old);
    return withoutRules.has(flag.name) ? withStoredRules(blended, old, warn) : blended;
  };
  const blendSegment = (segment: Segment, old: Segment, { id }: Segment): Segment => {
    const keepsRules = !segment.constraints || isSegmentEcho(segment.constraints, old);
    const { description } = undescribed.has(id) ? old : segment;
    return { ...segment, description, constraints: keepsRules ? old.constraints : segment.constraints };
  };
  const whole = segments.map(({ id, name, description = '', constraints }) => ({ id, name, description, constraints }));
  const incoming = { flags, segments: whole, tagTypes, tags };
  return mergeFile(draft, incoming, { keep, blendFlag, blendSegment }, warn, 'segment_assumed').keys;
}

function completeFlag(given: GivenFlag, old: Flag | undefined): Flag {
  const flag = flagSchema.parse({ ...old, ...NO_RULES, ...given });
  return flag.archived ? archived(flag) : flag;
}

/** An export leaves out the strategies of a release plan, so a flag that has none there may be at any stage of one. */
function withStoredRules(flag: Flag, old: Flag | undefined, warn: Warn): Flag {
  const cause = `Flag ${quote(flag.name)} has no strategies in the export, which leaves out release plans`;
  const hasRules = old && plainStrategy(old)?.name !== 'default';
  if (hasRules && !flag.archived) {
    warn(flagFinding('rules_kept', flag.name, `${cause}. It keeps the rules that it has here.`, 'strategies'));
  } else if (flag.enabled) {
    const mend = 'If it has a plan, import an answer of /api/client/features, which holds its rules';
    warn(flagFinding('no_strategies', flag.name, `${cause}. Here it is on for everybody. ${mend}.`, 'strategies'));
  }
  return old ? { ...flag, strategies: old.strategies } : flag;
}
