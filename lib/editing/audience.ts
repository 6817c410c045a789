import { hash } from 'node:crypto';
import { livePins } from '../access/pins.ts';
import {
  type CompiledFlag,
  type CompiledSet,
  compileSet,
  evaluate,
  type Gate,
  gatesAt,
  measureReach,
  NO_VARIANT,
  patternLimits,
  scheduledInstants,
} from '../engine/index.ts';
import { isExpired, type SetContent } from '../model/content.ts';
import { listOf } from '../model/parameters.ts';
import type { Flag, Variant } from '../model/schemas.ts';
import type { AliasRecord, SetRecord } from '../store/catalog.ts';
import type { FlagReach, ReachChange } from './plan-schema.ts';

const NOBODY = 'nobody';
/** Of more listed users than this, some are taken to pass. Each is tried in a few sessions. */
const MOST_TRIED = 10;
const SESSIONS = ['1', '2', '3', '4', '5'];

/** A set before an edit, or after it. */
export interface SetVersion {
  set: SetRecord;
  content: SetContent;
}

/** Who has one flag at one moment. */
export interface Audience {
  reach: FlagReach;
  /** The ways in, whether or not the flag is enabled. */
  gates: Gate[];
  /** Its switch, its strategies and its parents let somebody in, now or at some hour of the day. */
  isOpen: boolean;
  /** Equal fingerprints mean that every caller gets the same verdict and variant. */
  fingerprint: string;
}

const ABSENT: Audience = {
  reach: { enabled: false, share: 0, targeted: false },
  gates: [],
  isOpen: false,
  fingerprint: NOBODY,
};

/** Works out who has the flags of one version of a set. */
export class Audiences {
  readonly content: SetContent;
  readonly #compiled: CompiledSet;
  /** By flag: the aliases that pin it on. */
  readonly #pinnedBy = new Map<string, string[]>();
  readonly #known = new Map<string, Audience>();

  constructor({ set, content }: SetVersion, aliases: readonly AliasRecord[], now: number) {
    this.content = content;
    this.#compiled = compileSet(content, set.timeZone);
    for (const alias of aliases.filter((each) => !isExpired(each, now))) {
      for (const [flag, on] of livePins(alias, content)) {
        if (on && !this.#pinnedBy.get(flag)?.push(alias.name)) this.#pinnedBy.set(flag, [alias.name]);
      }
    }
  }

  /** The live flag of that name. */
  flag(name: string): Flag | undefined {
    return this.#compiled.get(name)?.definition;
  }

  /** Those who get a flag whatever its switch and its rules say. */
  bypass(name: string): ReachChange['stillServed'] {
    const flag = this.flag(name);
    const aliases = this.#pinnedBy.get(name) ?? [];
    const byHeader = flag?.requestToggle?.overridable === true;
    return flag && (byHeader || aliases.length > 0) ? { aliases, byHeader } : undefined;
  }

  /** Those who get a flag that is not open: by its own bypass, or by one of each parent that keeps it shut. */
  stillServed(name: string, now: number): ReachChange['stillServed'] {
    const { isOpen, reach, gates } = this.at(name, now);
    if (isOpen) return undefined;
    const dependencies = (reach.enabled && gates.length > 0 && this.#compiled.get(name)?.plan.dependencies) || [];
    const shut = dependencies
      .filter(({ parent, wantsOn }) => wantsOn && !this.at(parent, now).isOpen)
      .map(({ parent }) => this.bypass(parent));
    const own = this.bypass(name);
    const through = shut[0]?.aliases.filter((alias) => shut.every((each) => each?.aliases.includes(alias))) ?? [];
    const aliases = [...new Set([...(own?.aliases ?? []), ...through])];
    const byHeader = own?.byHeader === true || (shut.length > 0 && shut.every((each) => each?.byHeader));
    return byHeader || aliases.length > 0 ? { aliases, byHeader } : undefined;
  }

  /** When a flag or a parent of it may change by the clock. */
  instants(name: string): number[] {
    const parents = this.flag(name)?.dependencies.map(({ feature }) => feature) ?? [];
    const flags = [...new Set([name, ...parents])].flatMap((each) => this.#compiled.get(each) ?? []);
    return flags.flatMap((flag) => scheduledInstants(flag, this.content));
  }

  at(name: string, now: number): Audience {
    const key = `${now} ${name}`;
    const audience = this.#known.get(key) ?? this.#workOut(name, now);
    this.#known.set(key, audience);
    return audience;
  }

  #workOut(name: string, now: number): Audience {
    const flag = this.#compiled.get(name);
    if (!flag) return ABSENT;
    const { enabled, plan, definition } = flag;
    const gates = gatesAt(flag, this.content, now);
    // A parent that has a parent is a dependency problem, so this goes one level deep.
    const parents = plan.dependencies.map((each) => ({ ...each, audience: this.at(each.parent, now) }));
    const mayPass = enabled && gates.length > 0 && plan.dependencyProblem === undefined;
    const reach = { enabled, ...measureReach(this.#compiled, flag, now) };
    const above = parents.flatMap(({ audience }) => (audience.reach.enabled ? audience.gates : []));
    const isOpen = [...gates, ...above].some(({ mayBeShut }) => mayBeShut)
      ? mayPass && parents.every(mayHold)
      : reach.share > 0 || (reach.targeted && !(above.length > 0 && this.#missesAllListed(flag, gates, above, now)));
    const isReachable =
      mayPass && parents.every(({ wantsOn, audience }) => !wantsOn || audience.fingerprint !== NOBODY);

    const bypass = this.bypass(name);
    const dealt = (picker: Gate['picker']): unknown => picker && [picker.deal, picker.variants.map(variantRules)];
    const ways = gates.map(({ key, picker }) => JSON.stringify([key, dealt(picker)]));
    // Order matters only to variants.
    if (gates.every(({ picker }) => picker === gates[0]?.picker)) ways.sort();
    const rules = [
      ways,
      patternLimits(definition, this.content),
      definition.valueType ?? 'boolean',
      definition.requestToggle?.defaultVersion,
      isReachable &&
        parents.map(({ parent, wantsOn, variants = [], audience }) => [
          parent,
          wantsOn,
          [...variants],
          audience.fingerprint,
        ]),
      bypass && [bypass, bypass.byHeader && definition.requestToggle?.versions, dealt(plan.picker)],
    ];
    const fingerprint = isReachable || bypass ? hash('sha1', JSON.stringify(rules)) : NOBODY;
    return { reach, gates, isOpen, fingerprint };
  }

  /** Shares say nothing of a few listed users, whom a parent's rollout may all leave out. So those are tried. */
  #missesAllListed(flag: CompiledFlag, gates: Gate[], above: Gate[], now: number): boolean {
    const isList = ({ strategy, conditions }: Gate): boolean =>
      strategy.name === 'userWithId' && conditions.length === 1;
    if (!gates.every(isList) || above.some(({ conditions }) => conditions.length > 0)) return false;
    const users = gates.flatMap(({ strategy }) => listOf(strategy.parameters, 'userIds'));
    const callers =
      users.length > MOST_TRIED ? [] : users.flatMap((userId) => SESSIONS.map((sessionId) => ({ userId, sessionId })));
    return (
      callers.length > 0 &&
      callers.every((context) => {
        const verdicts = evaluate(this.#compiled, [flag], { context, now }, async () => ({ on: true }));
        return Array.isArray(verdicts) && !verdicts[0]?.on;
      })
    );
  }
}

/** Whether a dependency holds for somebody, at some hour of the day. */
function mayHold({
  wantsOn,
  variants,
  audience,
}: CompiledFlag['plan']['dependencies'][number] & { audience: Audience }): boolean {
  const { reach, gates, isOpen } = audience;
  if (!wantsOn)
    return !reach.enabled || !gates.some(({ share, conditions }) => share === 100 && conditions.length === 0);
  const given = gates.flatMap(({ picker }) => picker?.possible().map(({ variant }) => variant.name) ?? NO_VARIANT);
  return isOpen && (!variants || given.some((name) => variants.has(name)));
}

function variantRules({ name, weight, payload, overrides = [] }: Variant): unknown {
  return [
    name,
    weight,
    payload?.type,
    payload?.value,
    overrides.map(({ contextName, values }) => [contextName, values]),
  ];
}

/** Gates are held against each other in pairs, so beyond this many only equal ones are recognised. */
const MOST_COMPARED = 30;

/** The gates that let in somebody whom none of the others is sure to let in. */
export function uncovered(gates: readonly Gate[], others: readonly Gate[]): Gate[] {
  const keys = new Set(others.map(({ key }) => key));
  const widest = others.toSorted((a, b) => a.conditions.length - b.conditions.length).slice(0, MOST_COMPARED);
  return gates.filter((gate) => !keys.has(gate.key) && !widest.some((other) => covers(other, gate)));
}

function covers(wide: Gate, narrow: Gate): boolean {
  const takesItsShare = wide.share === 100 || (wide.hash === narrow.hash && wide.share >= narrow.share);
  return takesItsShare && wide.conditions.every((condition) => narrow.conditions.includes(condition));
}
