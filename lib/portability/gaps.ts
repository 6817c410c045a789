import type { Constraint } from '../model/schemas.ts';

/** The evaluators inside Unleash's server SDKs. Python's and Java's is `rust`, and `java` is its older version alone. */
export type Evaluator = 'node' | 'go' | 'rust' | 'java';

export const EVERY_SDK: readonly Evaluator[] = ['node', 'go', 'rust'];

/** Something in a flag that no served form makes every SDK read as our engine does. */
export interface Gap {
  /** `off`: some callers lose the flag. `variant`: some get another variant. `own`: the app has the last word. */
  effect: 'off' | 'variant' | 'own';
  where: readonly Evaluator[];
  /** A sentence or two for the flag's owner. */
  reason: string;
}

/** Stands in for whatever the engine takes as off and an SDK might take as on, or throw on. */
export const NOBODY: Constraint = { contextName: 'userId', operator: 'IN', values: [] };

/** Only the Node SDK finds this field in every context, which is a JavaScript object there. */
export const ONLY_NODE: Constraint = { contextName: 'constructor', operator: 'STR_CONTAINS', values: ['Object()'] };
export const NOT_NODE: Constraint = { ...ONLY_NODE, inverted: true };
/** Only the Go SDK fails an inverted comparison with a field that is not there. */
const NOT_GO: Constraint = { contextName: 'notInGoSdk', operator: 'NUM_EQ', value: '0', inverted: true };
/** Only the Java SDK does not know this operator, and fails it even when it is inverted. */
const NOT_JAVA: Constraint = { contextName: 'notInJavaSdk', operator: 'IN_CIDR', values: ['::'], inverted: true };
const NOT_IN = { node: NOT_NODE, go: NOT_GO, java: NOT_JAVA };

/** Constraints that turn a strategy off in the SDKs that would misread it, and keep it in as many others as they can. */
export function offIn(where: readonly Evaluator[]): Constraint[] {
  if (where.includes('rust')) return [where.includes('node') ? NOBODY : ONLY_NODE];
  return (['node', 'go', 'java'] as const).filter((each) => where.includes(each)).map((each) => NOT_IN[each]);
}

/** The Rust evaluator pastes texts into a language of its own. It escapes a value's quotes, but not a last backslash. */
export function isSafeValue(text: string): boolean {
  return !text.endsWith('\\') && text.isWellFormed();
}

/** In the name of a field or a group it escapes nothing. */
export function isSafeName(text: string): boolean {
  return isSafeValue(text) && !text.includes('"');
}

/** Whether SDKs find the same text under a field's name. Each writes the time in its own way. */
export function isPlainField(name: string): boolean {
  return name !== 'currentTime' && name !== 'properties' && !(name in Object.prototype) && name.isWellFormed();
}

/** The Node SDK hashes one byte for each character, which is UTF-8 only for these. */
export function isAscii(text: string): boolean {
  return /^\p{ASCII}*$/u.test(text);
}

/** The first gap of each effect in each group of SDKs, which is all that a reason or a dependent flag needs. */
export function distinct(gaps: Gap[]): Gap[] {
  const seen = new Set<string>();
  return gaps.filter(({ effect, where }) => seen.size < seen.add(`${effect} ${where}`).size);
}
