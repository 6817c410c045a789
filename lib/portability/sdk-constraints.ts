import { isIP, SocketAddress } from 'node:net';
import { Broken, compileConstraints, Diagnostics } from '../engine/index.ts';
import type { Constraint } from '../model/schemas.ts';
import { cleanValues } from '../model/values.ts';
import { quote } from '../refusal.ts';
import {
  EVERY_SDK,
  type Evaluator,
  type Gap,
  isPlainField,
  isSafeName,
  isSafeValue,
  NOBODY,
  NOT_NODE,
} from './gaps.ts';
import { sdkPattern } from './sdk-pattern.ts';

const FIRST_INSTANT = Date.parse('0000-01-01T00:00:00.000Z');
const LAST_INSTANT = Date.parse('9999-12-31T23:59:59.999Z');
/** The only form in which every SDK reads a time from a context. */
const FULL_TIME = '^[0-9]{4}-[0-9]{2}-[0-9]{2}T[0-9]{2}:[0-9]{2}:[0-5][0-9]([.][0-9]+)?(Z|[+-][0-9]{2}:[0-9]{2})$';
/** The engine takes these as absent when they are empty. */
const NEVER_EMPTY = ['userId', 'sessionId', 'remoteAddress', 'environment', 'appName'];

/** The Java SDK lacks these two operators. "At least" is "not below", for a value that is a version at all. */
const AS_STRICT = new Map([
  ['SEMVER_GTE', { opposite: 'SEMVER_LT', anyVersion: { operator: 'SEMVER_GT', value: '0.0.0-0' } }],
  ['SEMVER_LTE', { opposite: 'SEMVER_GT', anyVersion: { operator: 'SEMVER_LT', value: '9007199254740991.0.0' } }],
]);

/** Records that the constraint in hand is off for some callers who meet it. */
type Lose = (why: string, where?: readonly Evaluator[]) => void;

/** Constraints in forms that every SDK reads. What has no such form passes fewer callers, and is added to `gaps`. */
export function sdkConstraints(constraints: Constraint[], gaps: Gap[]): Constraint[] {
  const compiled = compileConstraints(constraints, new Diagnostics());
  return constraints.flatMap((constraint, index) => {
    if (compiled[index] instanceof Broken) return NOBODY;
    const lose: Lose = (why, where = EVERY_SDK) => {
      const reason = `The condition ${quote(constraint.contextName)} ${constraint.operator} ${why}.`;
      gaps.push({ effect: 'off', where, reason });
    };
    return sdkConstraint(constraint, lose);
  });
}

export function clockConstraint(operator: 'DATE_AFTER' | 'DATE_BEFORE', instant: number): Constraint {
  return { contextName: 'currentTime', operator, value: sdkTime(instant) };
}

function sdkTime(instant: number): string {
  return new Date(Math.min(LAST_INSTANT, Math.max(FIRST_INSTANT, instant))).toISOString();
}

function sdkConstraint({ value = '', values = [], ...test }: Constraint, lose: Lose): Constraint[] {
  const { contextName, operator } = test;
  const isDate = operator.startsWith('DATE_');
  if (!isSafeName(contextName) || !(isPlainField(contextName) || (isDate && contextName === 'currentTime'))) {
    lose("is on a field that Unleash's SDKs do not read alike");
    return [NOBODY];
  }
  if (isDate) return dated({ ...test, value: sdkTime(Date.parse(value)) }, lose);
  if (operator === 'REGEX') return matching(test, value, lose);
  if (operator.startsWith('SEMVER_')) return versioned(test, value, lose);
  if (operator.startsWith('NUM_')) return numeric(test, value, lose);

  const listed = cleanValues(values);
  if (operator === 'IN_CIDR') return inRanges(test, listed, lose);
  if (!listed.includes('')) return inList(test, listed, isSafeValue, lose);
  // A value of spaces is the empty text, which every text holds, and which only an empty property equals.
  if (operator.startsWith('STR_')) return matching({ ...test, operator: 'REGEX' }, '^', lose);
  const others = inList(test, listed.filter(Boolean), isSafeValue, lose);
  if (NEVER_EMPTY.includes(contextName)) return others;
  lose("lists a blank value, which Unleash's SDKs do not read alike. Remove it");
  return excludes(test) ? [...others, { contextName, operator: 'REGEX', value: '^$', inverted: true }] : others;
}

function excludes({ operator, inverted = false }: Constraint): boolean {
  return (operator === 'NOT_IN') !== inverted;
}

/** A value that cannot be sent is left out of a list that admits callers. A list that keeps them out admits nobody. */
function inList(test: Constraint, listed: string[], canSend: (value: string) => boolean, lose: Lose): Constraint[] {
  const unsent = listed.find((value) => !canSend(value));
  if (unsent !== undefined) {
    lose(`lists ${quote(unsent)}, which not all of Unleash's SDKs can read`);
    if (excludes(test)) return [NOBODY];
  }
  const values = listed.filter(canSend);
  if (values.length > 0) return [{ ...test, values }];
  return excludes(test) ? [] : [NOBODY];
}

function inRanges(test: Constraint, listed: string[], lose: Lose): Constraint[] {
  // The engine skips an entry that is no address, and so may we.
  const entries = listed.filter((entry) => entry.includes(':') || sdkNetwork(entry));
  const ranges = entries.map((entry) => sdkNetwork(entry) ?? entry);
  const sent = inList(test, ranges, (range) => sdkNetwork(range) !== undefined, lose);
  if (ranges.length > 0) lose("is off in Unleash's Java SDK. For IPv4, use the strategy remoteAddress", ['java']);
  return sent;
}

/** An address or a range in its usual spelling. Go takes an IPv4 address inside an IPv6 one for the former. */
export function sdkNetwork(entry: string): string | undefined {
  const [, host = '', prefix] = /^([^/%]+)(?:\/(\d{1,3}))?$/.exec(entry) ?? [];
  const family = isIP(host);
  if (family === 0 || Number(prefix ?? 0) > (family === 4 ? 32 : 128)) return undefined;
  const address = family === 4 ? host : new SocketAddress({ address: host, family: 'ipv6' }).address;
  if (family === 6 && address.includes('.')) return undefined;
  return prefix === undefined ? address : `${address}/${Number(prefix)}`;
}

function numeric(test: Constraint, value: string, lose: Lose): Constraint[] {
  if (!Number.isFinite(Number(value))) {
    lose("has a number too large for Unleash's SDKs");
    return [NOBODY];
  }
  // Go compares more digits than a JavaScript number has, so plain decimals keep theirs.
  return ordered({ ...test, value: /^-?\d+(\.\d+)?$/.test(value) ? value : String(Number(value)) }, lose);
}

function versioned(test: Constraint, given: string, lose: Lose): Constraint[] {
  // A version's build, after the `+`, has no part in its order. To the Java SDK it has.
  const value = given.trim().replace(/^v|\+.*/g, '');
  const { contextName, operator, inverted } = test;
  const strict = AS_STRICT.get(operator);
  if (!strict || inverted) return ordered({ ...test, value }, lose, strict ? ['go', 'java'] : ['go']);
  return [
    { contextName, operator: strict.opposite, value, inverted: true },
    { contextName, ...strict.anyVersion },
  ];
}

function ordered(constraint: Constraint, lose: Lose, where: Evaluator[] = ['go']): Constraint[] {
  if (constraint.inverted) {
    lose("is inverted, so Unleash's Go SDK fails a caller without a readable value. Use the opposite operator", where);
  }
  return [constraint];
}

function dated(constraint: Constraint, lose: Lose): Constraint[] {
  const { contextName } = constraint;
  if (contextName === 'currentTime') return [constraint];
  lose("is off in Unleash's Node SDK, which would read the clock. Its other SDKs need a full time with its zone");
  return [constraint, { contextName, operator: 'REGEX', value: FULL_TIME }, NOT_NODE];
}

function matching(test: Constraint, value: string, lose: Lose): Constraint[] {
  const pattern = sdkPattern(value);
  if (!pattern) {
    lose("has a pattern that is too large or too unusual for Unleash's Python and Java SDKs");
    return [NOBODY];
  }
  const constraint = { ...test, value: pattern.text };
  if (!pattern.matchesEmpty) return [constraint];
  lose("matches an empty value, which Unleash's Go SDK cannot tell from a missing one", ['go', 'rust']);
  // The Node SDK drops the empty value from this list, and so still decides as the engine does.
  return test.inverted
    ? [constraint]
    : [constraint, { contextName: test.contextName, operator: 'NOT_IN', values: [''] }];
}
