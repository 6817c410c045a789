import { NO_VARIANT } from '../model/values.ts';
import type { CompiledDependency, CompiledStrategy } from './compile-flag.ts';
import type { CompiledFlag, CompiledSet } from './compiled-set.ts';
import { allHold } from './constraints.ts';
import { EvaluationState } from './evaluation-state.ts';
import type { Question } from './verdict.ts';

export interface Reach {
  /** The percentage of all users who are known to have the flag, to two decimals. */
  share: number;
  /** Rules may give it to other users too. */
  targeted: boolean;
}

/** The users inside any of some rollouts: the part of each hash's buckets, 0 to 1, that passes. */
type Audience = Map<string | symbol, number>;

/** A user must be inside an audience or outside it, and then among the `fraction` who have the right variant. */
interface Demand {
  audience: Audience;
  inside: boolean;
  fraction: number;
}

/** The strategies that users can pass now, and the users who surely do and who possibly do. */
interface Opening {
  strategies: CompiledStrategy[];
  sure: Audience;
  possible: Audience;
}

/** How far a flag reaches at `now`. A share of 0 that is not targeted means off for everybody. */
export function measureReach(
  set: CompiledSet,
  flag: CompiledFlag,
  now: number,
  overrides?: Question['overrides'],
): Reach {
  const pin = overrides?.get(flag.name);
  if (pin) return { share: pin.on ? 100 : 0, targeted: false };
  if (!flag.enabled || flag.plan.dependencyProblem !== undefined) return { share: 0, targeted: false };

  const run = new EvaluationState({ context: {}, now, anonymous: 'everyone' });
  const own = openingOf(flag, run);
  const least: Demand[] = [{ audience: own.sure, inside: true, fraction: 1 }];
  const most: Demand[] = [{ audience: own.possible, inside: true, fraction: 1 }];
  for (const dependency of flag.plan.dependencies) {
    const parent = set.get(dependency.parent);
    if (!parent) return { share: 0, targeted: false };
    const { sure, possible, strategies } = openingOf(parent, run, overrides?.get(parent.name)?.on);
    const [low, high] = variantFractions(dependency, parent, strategies);
    const inside = dependency.wantsOn;
    least.push({ audience: inside ? sure : possible, inside, fraction: low });
    most.push({ audience: inside ? possible : sure, inside, fraction: high });
  }
  const known = chanceOf(least);
  const share = known > 0 ? Math.max(0.01, Math.round(known * 10_000) / 100) : 0;
  return { share, targeted: chanceOf(most) - known > 1e-9 };
}

function openingOf(flag: CompiledFlag, run: EvaluationState, pinned?: boolean): Opening {
  const opening: Opening = { strategies: [], sure: new Map(), possible: new Map() };
  const widen = (audience: Audience, hash: string | symbol, part: number): void => {
    audience.set(hash, Math.max(part, audience.get(hash) ?? 0));
  };
  if (!(pinned ?? flag.enabled)) return opening;
  if (pinned) for (const audience of [opening.sure, opening.possible]) widen(audience, Symbol(), 1);
  for (const strategy of flag.plan.strategies) {
    const admitted = allHold(strategy.conditions, run);
    const rule = strategy.rule.at?.(run.now) ?? strategy.rule;
    const truth = admitted !== false && rule.test(run);
    if (truth === false) continue;
    const { share = 100, hash = Symbol() } = rule.rollout ?? {};
    opening.strategies.push(strategy);
    widen(opening.possible, hash, share / 100);
    if (admitted === true && (truth === true || rule.rollout)) widen(opening.sure, hash, share / 100);
  }
  return opening;
}

/** The least and the most of a parent's users that can have a variant which the dependency asks for. */
function variantFractions(
  { variants }: CompiledDependency,
  parent: CompiledFlag,
  open: CompiledStrategy[],
): [number, number] {
  if (!variants) return [1, 1];
  const pickers = open.length > 0 ? open.map(({ picker }) => picker) : [parent.plan.picker];
  const fractions = pickers.map((picker) => picker?.fractionOf(variants) ?? Number(variants.has(NO_VARIANT)));
  const pinsSomebody = pickers.some((picker) =>
    picker?.possible().some(({ variant }) => variants.has(variant.name) && variant.overrides?.length),
  );
  return [Math.min(...fractions), pinsSomebody ? 1 : Math.max(...fractions)];
}

/** Beyond so many shared hashes the rest count as independent, which keeps the work bounded. */
const SHARED_HASHES = 2;

/**
 * The chance that a user meets every demand. Different hashes are independent. Where two demands use one hash
 * (a 10% child of a 50% parent reaches 10%, not 5%), each stretch of its buckets is worked out apart.
 */
function chanceOf(demands: Demand[], positions: Audience = new Map()): number {
  const hashes = demands.flatMap(({ audience }) => [...audience.keys()]).filter((hash) => !positions.has(hash));
  const met = new Set<string | symbol>();
  const shared = hashes.find((hash) => met.size === met.add(hash).size);
  if (shared === undefined || positions.size >= SHARED_HASHES) {
    return demands.reduce((chance, demand) => chance * chanceOfOne(demand, positions), 1);
  }
  const edges = [...new Set([1, ...demands.map(({ audience }) => audience.get(shared) ?? 1)])].sort((a, b) => a - b);
  return edges.reduce(
    (sum, edge, index) =>
      sum + (edge - (edges[index - 1] ?? 0)) * chanceOf(demands, new Map(positions).set(shared, edge)),
    0,
  );
}

function chanceOfOne({ audience, inside, fraction }: Demand, positions: Audience): number {
  let outside = 1;
  for (const [hash, part] of audience) {
    const position = positions.get(hash);
    outside *= position === undefined ? 1 - part : Number(position > part);
  }
  return (inside ? 1 - outside : outside) * fraction;
}
