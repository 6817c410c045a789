import { tagKey } from '../../model/content.ts';
import { someNames } from '../../model/references.ts';
import type { Flag } from '../../model/schemas.ts';
import { quote, Refusal } from '../../refusal.ts';
import { WHOLE_FILE } from '../../transfer/files/line-numbers.ts';
import type { Lists } from '../../transfer/files/lists.ts';
import { faultAt } from '../../transfer/files/tree.ts';
import {
  dependencyRow,
  environmentRow,
  strategyRow,
  strategySegmentRow,
  tagRow,
  type unleashFileSchema,
} from './import-schema.ts';

export type Tables = Lists<typeof unleashFileSchema.shape>;

/** Which of an export's environments to take, and the option by which the caller chooses. */
export interface Environment {
  name: string | undefined;
  option: string;
}

/** Moves the rows of an export's tables into the flags that they belong to. */
export function joinTables(flags: ReadonlyMap<string, Partial<Flag>>, tables: Tables, asked: Environment): void {
  const { places, findings } = tables.reading;
  const strays = new Map<string, Set<string>>();
  const flagFor = (table: string, name: string): Partial<Flag> => {
    const flag = flags.get(name);
    if (!flag) strays.set(table, (strays.get(table) ?? new Set<string>()).add(name));
    return flag ?? {};
  };

  const switches = [...tables.rows('featureEnvironments', environmentRow)];
  const strategies = [...tables.rows('featureStrategies', strategyRow)];
  const chosen = chooseEnvironment([...switches, ...strategies], asked);
  const isChosen = ({ value: { environment = chosen } }: InEnvironment): boolean => !chosen || environment === chosen;

  const seen = new Set<string>();
  for (const { value, tree } of switches.filter(isChosen)) {
    const { featureName: name, enabled, variants } = value;
    if (seen.has(name))
      throw faultAt(tree.line, `featureEnvironments has ${quote(name)} twice. Keep one.`, 'duplicate');
    seen.add(name);
    Object.assign(flagFor('featureEnvironments', name), { enabled }, variants?.length ? { variants } : {});
    places.add({ kind: 'flag', name }, tree.line, ['enabled']);
    if (variants?.length) places.add({ kind: 'flag', name }, places.lineIn(tree, ['variants']), ['variants']);
  }

  const inOrder = strategies.filter(isChosen).sort((a, b) => (a.value.sortOrder ?? 0) - (b.value.sortOrder ?? 0));
  const linked = new Map<string | undefined, number[]>();
  for (const { value } of tables.rows('featureStrategySegments', strategySegmentRow)) {
    const { featureStrategyId: id, segmentId } = value;
    if (!linked.get(id)?.push(segmentId)) linked.set(id, [segmentId]);
  }
  for (const { value, tree } of inOrder) {
    const { featureName: name, environment: _environment, id, sortOrder: _order, ...strategy } = value;
    const more = linked.get(id);
    linked.delete(id);
    const flag = flagFor('featureStrategies', name);
    flag.strategies ??= [];
    places.add({ kind: 'flag', name }, tree, ['strategies', flag.strategies.length]);
    flag.strategies.push(more ? { ...strategy, segments: [...new Set([...strategy.segments, ...more])] } : strategy);
  }

  if (tables.outline.featureTags) for (const flag of flags.values()) flag.tags ??= [];
  const tagged = new Set<string>();
  for (const { value } of tables.rows('featureTags', tagRow)) {
    const tag = { type: value.tagType, value: value.tagValue };
    const key = `${value.featureName}/${tagKey(tag)}`;
    if (!tagged.has(key)) flagFor('featureTags', value.featureName).tags?.push(tag);
    tagged.add(key);
  }
  for (const { value, tree } of tables.rows('dependencies', dependencyRow)) {
    const flag = flagFor('dependencies', value.feature);
    flag.dependencies ??= [];
    for (const dependency of value.dependencies) flag.dependencies.push(dependency);
    places.add({ kind: 'flag', name: value.feature }, tree.line, ['dependencies']);
  }

  for (const [path, names] of strays) {
    const message = `${path} names ${someNames([...names])}, which "features" lacks. Those rows were left out.`;
    findings.push({ code: 'row_left_out', subject: WHOLE_FILE, path, message });
  }
}

interface InEnvironment {
  value: { environment?: string };
}

/** A set is one environment, and to mix the rules of two would release what only one of them has. */
function chooseEnvironment(rows: InEnvironment[], { name, option }: Environment): string | undefined {
  const names = [...new Set(rows.flatMap(({ value }) => value.environment ?? []))];
  if (names.length === 0 || (name === undefined ? names.length === 1 : names.includes(name))) return name;
  const listed = names.slice(0, 20).map(quote).join(', ');
  throw new Refusal(400, 'environment_required', `The file holds ${listed}. Choose one with ${option}.`);
}
