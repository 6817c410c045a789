import type { SetContent } from '../model/content.ts';
import { settled, writtenPercentage } from '../model/ramp.ts';
import type { Constraint, Dependency, Flag, Variant } from '../model/schemas.ts';
import { NOBODY } from './gaps.ts';
import { isTooDeep, ownRules } from './own-rules.ts';
import { sdkDependencies } from './sdk-dependencies.ts';
import { sdkSegment } from './sdk-segment.ts';
import type { SdkStrategy } from './sdk-strategy.ts';

/** Version 1 writes segments out as constraints. Version 2 refers to them by id. */
export type FormatVersion = 1 | 2;

/** What flags are served from. */
export interface Source {
  content: SetContent;
  timeZone: string;
  /** A ramp that has finished by now goes out as a plain rollout. */
  now: number;
}

type ServedStrategy = Pick<SdkStrategy, 'name' | 'parameters'> & Partial<SdkStrategy>;

type FlagFields = Pick<Flag, 'name' | 'description' | 'type' | 'project' | 'enabled' | 'stale' | 'impressionData'>;

export interface SdkFlag extends FlagFields {
  strategies: ServedStrategy[];
  variants: Variant[];
  dependencies?: Dependency[];
  /** Version 1 repeats the first strategy in these two, for SDKs that know only one. */
  strategy?: string;
  parameters?: SdkStrategy['parameters'];
}

/** An SDK takes a flag with no strategies as on. */
export const NO_STRATEGY: SdkStrategy = {
  name: 'default',
  parameters: {},
  constraints: [NOBODY],
  segments: [],
  variants: [],
};

/** A flag as Unleash's server SDKs need it, to reach the engine's verdict and variant or else to answer off. */
export function sdkFlag(flag: Flag, source: Source, version: FormatVersion): SdkFlag {
  const { strategies, variants } = ownRules(withFinishedRampsSettled(flag, source.now));
  const { dependencies, guards } = sdkDependencies(flag, source.content);
  const isOff = guards.includes(NOBODY) || isTooDeep(flag, source.content);
  const [first = NO_STRATEGY, ...others] = isOff ? [] : strategies;
  // When it picks a variant, the Java SDK skips the strategies that have no list of variants.
  const listsVariants = version === 2 || strategies.some((strategy) => strategy.variants.length > 0);
  const serve = (strategy: SdkStrategy): ServedStrategy => ({
    ...served(strategy, isOff ? [] : guards, source, version),
    ...(listsVariants && { variants: strategy.variants }),
  });
  const leading = serve(first);
  return {
    ...flagFields(flag),
    strategies: [leading, ...others.map(serve)],
    variants,
    ...(dependencies.length > 0 && { dependencies }),
    ...(version === 1 && { strategy: leading.name, parameters: leading.parameters }),
  };
}

export function flagFields({ name, description, type, project, enabled, stale, impressionData }: Flag): FlagFields {
  return {
    name,
    description: description.toWellFormed(),
    type: type.toWellFormed(),
    project: project.toWellFormed(),
    enabled,
    stale,
    impressionData,
  };
}

function withFinishedRampsSettled(flag: Flag, now: number): Flag {
  if (!flag.strategies.some(({ ramp }) => ramp)) return flag;
  // A rollout whose own percentage is bad stays off, whatever its steps say.
  const strategies = flag.strategies.map((each) => (writtenPercentage(each) === undefined ? each : settled(each, now)));
  return { ...flag, strategies };
}

function served(strategy: SdkStrategy, guards: Constraint[], source: Source, version: FormatVersion): ServedStrategy {
  const { name, parameters } = strategy;
  const used = strategy.segments.map((id) => ({ id, ...sdkSegment(source.content.segments.get(String(id))) }));
  const segments = used.filter(({ isListed }) => isListed && version === 2).map(({ id }) => id);
  const writtenOut = used.flatMap(({ isListed, constraints }) => (isListed && version === 2 ? [] : constraints));
  const constraints = [...strategy.constraints, ...guards, ...writtenOut];
  return {
    name,
    // An app that adds `hourRange` to its SDK cannot know the set's zone.
    parameters: name === 'hourRange' ? { ...parameters, timeZone: parameters.timeZone || source.timeZone } : parameters,
    ...((version === 2 || constraints.length > 0) && { constraints }),
    ...(segments.length > 0 && { segments }),
  };
}
