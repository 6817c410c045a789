import * as z from 'zod';
import { parse, tryParse } from '../../model/parse.ts';
import { isJsonObject, type Json, type JsonObject, type Strategy } from '../../model/schemas.ts';
import { quote, Refusal } from '../../refusal.ts';
import type { ImportFile } from './import-format.ts';
import {
  type FlagFields,
  strategyReading,
  strategyShape,
  wireBoolean,
  wireDependency,
  wireFlag,
  wireInteger,
  wireName,
  wireObject,
  wireSegment,
  wireTag,
  wireTagType,
  wireTagValue,
  wireVariants,
} from './wire.ts';

const row = { featureName: wireName, environment: z.string().optional() };

/**
 * Every file of Unleash's lists `features`. An answer of its APIs has the rules inside them, and its exports have
 * them in tables beside.
 */
const fileSchema = wireObject(
  {
    features: z.array(wireFlag),
    segments: z.array(wireSegment).optional(),
    tagTypes: z.array(wireTagType).optional(),
    tags: z.array(wireTag).optional(),
    featureStrategies: z
      .array(
        wireObject(
          { ...strategyShape, ...row, id: z.string().optional(), sortOrder: z.number().optional() },
          strategyReading,
        ),
      )
      .optional(),
    featureStrategySegments: z.array(wireObject({ featureStrategyId: z.string(), segmentId: wireInteger })).optional(),
    featureEnvironments: z
      .array(
        wireObject(
          { ...row, enabled: wireBoolean, variants: wireVariants.optional() },
          { ignored: ['name', 'lastSeenAt'] },
        ),
      )
      .optional(),
    featureTags: z
      .array(
        wireObject(
          { featureName: wireName, tagType: wireName, tagValue: wireTagValue },
          { ignored: ['createdByUserId'] },
        ),
      )
      .optional(),
    dependencies: z.array(wireObject({ feature: wireName, dependencies: z.array(wireDependency) })).optional(),
  },
  { ignored: ['version', 'query', 'meta'] },
);

type UnleashFile = z.output<typeof fileSchema>;

export function readUnleashFile(json: JsonObject, environment: string | undefined): ImportFile {
  const warnings = removeUnknownFields(json);
  const file = parse(fileSchema, json, 'file');
  const { features, segments, tagTypes, tags, featureStrategies, featureEnvironments, featureTags } = file;
  joinTables(file, chooseEnvironment(file, environment), warnings);
  const format = featureStrategies || featureEnvironments || featureTags ? 'unleash-export' : 'unleash-features';
  return { format, features, segments, tagTypes, tags, warnings };
}

/** Unleash holds things that Guidon has no place for, and gains fields with each release. Each is named once. */
function removeUnknownFields(json: JsonObject): string[] {
  const counts = new Map<string, number>();
  for (const issue of tryParse(fileSchema, json, 'file').error?.issues ?? []) {
    if (issue.code !== 'unrecognized_keys') continue;
    const holder = issue.path.reduce<Json | undefined>(childOf, json);
    if (!isJsonObject(holder)) continue;
    const place = issue.path.map((step) => (typeof step === 'number' ? '[].' : String(step))).join('');
    for (const key of issue.keys) {
      const value = holder[key];
      const isEmpty = value === null || (Array.isArray(value) && value.length === 0);
      if (!isEmpty) counts.set(place + key, (counts.get(place + key) ?? 0) + 1);
      delete holder[key];
    }
  }
  return [...counts].map(
    ([field, count]) =>
      `Guidon has no place for ${quote(field)}, and left it out${count > 1 ? ` ${count} times` : ''}.`,
  );
}

function childOf(node: Json | undefined, step: PropertyKey): Json | undefined {
  if (Array.isArray(node)) return node[Number(step)];
  return isJsonObject(node) ? node[String(step)] : undefined;
}

/** A set is one environment, and to mix the rules of two would release what only one of them has. */
function chooseEnvironment(file: UnleashFile, asked: string | undefined): string | undefined {
  const rows = [...(file.featureEnvironments ?? []), ...(file.featureStrategies ?? [])];
  const names = [...new Set(rows.flatMap(({ environment }) => environment ?? []))];
  if (names.length === 0 || (asked === undefined ? names.length === 1 : names.includes(asked))) return asked;
  const listed = names.slice(0, 20).map(quote).join(', ');
  throw new Refusal(400, 'environment_required', `The file holds ${listed}. Choose one with ?environment=.`);
}

/** Moves each table's rows into the flags that they belong to. */
function joinTables(file: UnleashFile, chosen: string | undefined, warnings: string[]): void {
  const flags = new Map(file.features.map((flag) => [flag.name, flag]));
  const flagFor = (table: string, name: string): Partial<FlagFields> => {
    const flag = flags.get(name);
    if (!flag) warnings.push(`${table} names ${quote(name)}, which is not in "features". That row was left out.`);
    return flag ?? {};
  };
  const isChosen = ({ environment = chosen }: { environment?: string }): boolean => !chosen || environment === chosen;

  const seen = new Set<string>();
  for (const { featureName, enabled, variants } of file.featureEnvironments?.filter(isChosen) ?? []) {
    if (seen.has(featureName)) {
      throw new Refusal(400, 'duplicate', `featureEnvironments has ${quote(featureName)} twice. Keep one.`);
    }
    seen.add(featureName);
    Object.assign(flagFor('featureEnvironments', featureName), { enabled }, variants?.length ? { variants } : {});
  }
  for (const [featureName, strategy] of strategiesOf(file, isChosen)) {
    const flag = flagFor('featureStrategies', featureName);
    flag.strategies ??= [];
    flag.strategies.push(strategy);
  }
  if (file.featureTags) for (const flag of file.features) flag.tags ??= [];
  for (const { featureName, tagType, tagValue } of file.featureTags ?? []) {
    flagFor('featureTags', featureName).tags?.push({ type: tagType, value: tagValue });
  }
  for (const { feature, dependencies } of file.dependencies ?? []) {
    const flag = flagFor('dependencies', feature);
    flag.dependencies ??= [];
    for (const dependency of dependencies) flag.dependencies.push(dependency);
  }
}

/** In the order in which they are tried, each with its flag's name. */
function strategiesOf(file: UnleashFile, isChosen: (row: { environment?: string }) => boolean): [string, Strategy][] {
  const rows = (file.featureStrategies ?? []).filter(isChosen).sort((a, b) => (a.sortOrder ?? 0) - (b.sortOrder ?? 0));
  const byId = new Map(rows.map(({ id, segments }) => [id, { segments, known: new Set(segments) }]));
  for (const { featureStrategyId, segmentId } of file.featureStrategySegments ?? []) {
    const strategy = byId.get(featureStrategyId);
    if (!strategy || strategy.known.has(segmentId)) continue;
    strategy.known.add(segmentId);
    strategy.segments.push(segmentId);
  }
  return rows.map(({ featureName, environment: _, id: _id, sortOrder: _order, ...strategy }) => [
    featureName,
    strategy,
  ]);
}
