import { Broken, Diagnostics, instantOf, type Rule, STRATEGIES } from '../engine/index.ts';
import { emptySet } from '../model/content.ts';
import { listOf, textOf } from '../model/parameters.ts';
import type { Constraint, Json, JsonObject, Strategy } from '../model/schemas.ts';
import { quote } from '../refusal.ts';
import { EVERY_SDK, type Gap, isPlainField, isSafeName, isSafeValue, NOBODY } from './gaps.ts';
import { clockConstraint, sdkConstraints, sdkNetwork } from './sdk-constraints.ts';

export type Parameters = Record<string, string>;

/** What a strategy asks beyond its constraints and segments, in the terms of Unleash's SDKs. */
export interface SdkRule {
  name: string;
  parameters: Parameters;
  /** To hold beside the strategy's own. */
  constraints: Constraint[];
  /** Who passes depends on `groupId`. */
  isHashed?: boolean;
  /** A stock SDK takes it as off. */
  isCustom?: boolean;
}

interface Given {
  name: string;
  parameters: JsonObject;
  /** The parameters as text. */
  texts: Parameters;
  /** The percentage of users that it passes, if it is a rollout. */
  share: number | undefined;
  gaps: Gap[];
}

/** Gives rules of which a caller must pass one, or nothing if there is no exact translation. */
type Translation = (given: Given) => SdkRule[] | undefined;

const TRANSLATIONS = new Map<string, Translation>([
  ['default', ({ texts }) => [{ name: 'default', parameters: texts, constraints: [] }]],
  ['flexibleRollout', (given) => flexible(given, given.texts.stickiness || 'default')],
  ['gradualRolloutUserId', gradual],
  ['gradualRolloutSessionId', gradual],
  // Under its own name, the Python and Java SDKs give it one point less, so that 1% is nobody.
  ['gradualRolloutRandom', (given) => flexible({ ...given, texts: variantParameters(given) }, 'random')],
  ['userWithId', listedUsers],
  ['remoteAddress', listedAddresses],
  ['applicationHostname', listedHosts],
  ['canary', (given) => allOrNobody(given, everybody(given))],
  ['izanamiPercentage', (given) => allOrNobody(given, everyUser(given))],
  ['releaseDate', (given) => [everybody(given, since(given, 'at'))]],
  ['dateRange', (given) => [everybody(given, since(given, 'from'), until(given, 'to'))]],
]);

const NO_SET = { content: emptySet(), timeZone: 'UTC' };

export function sdkRules({ name, parameters }: Strategy, gaps: Gap[]): SdkRule[] {
  const translate = TRANSLATIONS.get(name);
  const compile = STRATEGIES.get(name);
  if (translate && compile) {
    const rule: Rule | Broken = compile(parameters, new Diagnostics(), { ...NO_SET, scripts: new Map() });
    const texts = mapValues(parameters, (key) => textOf(parameters, key));
    // The Node SDK would take an empty one for a field's name.
    if (texts.stickiness === '') delete texts.stickiness;
    const given = { name, parameters, texts, share: undefined, gaps };
    const rules =
      rule instanceof Broken ? [everybody(given, NOBODY)] : translate({ ...given, share: rule.rollout?.share });
    if (rules) return rules;
  }
  gaps.push({
    effect: compile ? 'off' : 'own',
    where: EVERY_SDK,
    reason: `Unleash's SDKs do not have the strategy ${quote(name)}, and take it as off unless the app adds it.`,
  });
  const texts = mapValues(parameters, (key) => customText(parameters[key]));
  return [{ name: name.toWellFormed(), parameters: texts, constraints: [], isCustom: true }];
}

/** One parameter that is not text, or that holds half a character, and the Rust evaluator refuses the whole answer. */
function mapValues(parameters: JsonObject, toText: (key: string) => string): Parameters {
  return Object.fromEntries(Object.keys(parameters).map((key) => [key.toWellFormed(), toText(key).toWellFormed()]));
}

/** Unleash writes a list with commas. What has no such form goes as JSON. */
function customText(value: Json | undefined): string {
  if (typeof value !== 'object' || value === null) return String(value ?? '');
  const isList = Array.isArray(value) && value.every((item) => typeof item !== 'object' && !`${item}`.includes(','));
  return isList ? value.join(',') : JSON.stringify(value);
}

/** Of a strategy's parameters, the two that choose its variant. */
function variantParameters({ texts }: Given): Parameters {
  return Object.fromEntries(Object.entries(texts).filter(([key]) => key === 'groupId' || key === 'stickiness'));
}

function everybody(given: Given, ...constraints: Constraint[]): SdkRule {
  return { name: 'default', parameters: variantParameters(given), constraints };
}

/** Passes whoever has a user id and meets the constraints. */
function everyUser(given: Given, ...constraints: Constraint[]): SdkRule {
  const parameters = { groupId: '', ...variantParameters(given), percentage: '100' };
  return { name: 'gradualRolloutUserId', parameters, constraints };
}

/** Between the two ends, these rollouts use hashes that no SDK has. */
function allOrNobody(given: Given, all: SdkRule): SdkRule[] | undefined {
  if (given.share === 0) return [everybody(given, NOBODY)];
  return given.share === 100 ? [all] : undefined;
}

function isPartial({ share }: Given): boolean {
  return share !== 0 && share !== 100;
}

/** Without a group the engine hashes the empty one, where SDKs would take the flag's name, or nobody. */
function gradual(given: Given): SdkRule[] {
  const { name, texts, share } = given;
  const parameters = { ...texts, percentage: `${share}`, groupId: texts.groupId ?? '' };
  return [{ name, parameters, constraints: [], isHashed: isPartial(given) }];
}

function flexible(given: Given, stickiness: string): SdkRule[] {
  const { texts, share, gaps } = given;
  if (!isPlainField(stickiness)) {
    const reason = `The rollout sticks to ${quote(stickiness)}, which Unleash's SDKs do not read alike.`;
    gaps.push({ effect: 'off', where: EVERY_SDK, reason });
    return [everybody(given, NOBODY)];
  }
  const parameters = { ...texts, rollout: `${share}`, stickiness, groupId: texts.groupId ?? '' };
  const isHashed = isPartial(given) && stickiness !== 'random';
  return [{ name: 'flexibleRollout', parameters, constraints: [], isHashed }];
}

function listedUsers(given: Given): SdkRule[] {
  const ids = listOf(given.parameters, 'userIds').filter(Boolean);
  // Go and Rust also trim U+0085.
  const fitsList = (id: string): boolean => isSafeValue(id) && !/,|^[\s\x85]|[\s\x85]$/.test(id);
  if (ids.length === 0 || !ids.every(fitsList)) return [everyUser(given, ...exactly('userId', ids, given.gaps))];
  return [{ name: 'userWithId', parameters: { ...given.texts, userIds: ids.join(',') }, constraints: [] }];
}

/** The engine takes all but IPv4 entries letter for letter, where some SDKs would see ranges and other spellings. */
function listedAddresses(given: Given): SdkRule[] {
  const entries = listOf(given.parameters, 'IPs').filter(Boolean);
  const asIPv4 = (entry: string): string | undefined => (entry.includes(':') ? undefined : sdkNetwork(entry));
  const ranges = entries.flatMap((entry) => asIPv4(entry) ?? []);
  const others = entries.filter((entry) => !asIPv4(entry));
  const byLetter = everybody(given, ...exactly('remoteAddress', others, given.gaps));
  if (ranges.length === 0) return [byLetter];
  const byRange = { name: 'remoteAddress', parameters: { ...given.texts, IPs: ranges.join(',') }, constraints: [] };
  return others.length > 0 ? [byRange, byLetter] : [byRange];
}

function listedHosts({ name, parameters, texts, gaps }: Given): SdkRule[] {
  const reason = 'An Unleash SDK reads the name of its own host, where Guidon reads "hostname" from the context.';
  gaps.push({ effect: 'own', where: EVERY_SDK, reason });
  const hosts = listOf(parameters, 'hostNames').filter((host) => isSafeName(host) && /^[^\s,]+$/.test(host));
  return [
    { name, parameters: { ...texts, hostNames: hosts.join(',') }, constraints: hosts.length > 0 ? [] : [NOBODY] },
  ];
}

/** A field must be one of some texts, to the letter. */
function exactly(contextName: string, texts: string[], gaps: Gap[]): Constraint[] {
  const padded = texts.find((text) => text !== text.trim());
  if (padded !== undefined) {
    const reason = `The list holds ${quote(padded)}, whose outer spaces Unleash's Node SDK would drop.`;
    gaps.push({ effect: 'off', where: EVERY_SDK, reason });
  }
  const values = texts.filter((text) => text === text.trim());
  return sdkConstraints([{ contextName, operator: 'IN', values }], gaps);
}

// Our dates include their edge and Unleash's operators do not, so the edge moves out by a millisecond. An inverted
// operator would do too, but would turn the flag on in an SDK that fails to read the time.

function since({ parameters }: Given, name: string): Constraint {
  const edge = instantOf(parameters, name, new Diagnostics());
  return edge instanceof Broken ? NOBODY : clockConstraint('DATE_AFTER', edge - 1);
}

function until({ parameters }: Given, name: string): Constraint {
  const edge = instantOf(parameters, name, new Diagnostics());
  return edge instanceof Broken ? NOBODY : clockConstraint('DATE_BEFORE', edge + 1);
}
