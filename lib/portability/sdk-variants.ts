import type { Variant } from '../model/schemas.ts';
import { quote } from '../refusal.ts';
import { EVERY_SDK, type Evaluator, type Gap, isPlainField } from './gaps.ts';

/** Go and Rust add weights up in 32 bits. */
const MOST_WEIGHT = 2 ** 32 - 1;

export function variantGap(where: readonly Evaluator[], reason: string): Gap {
  return { effect: 'variant', where, reason };
}

/** Whether a hash decides among them. */
export function isSplit(variants: Variant[]): boolean {
  return variants.filter(({ weight }) => weight > 0).length > 1;
}

/** The engine ignores a list without weight, on which the Rust evaluator would divide by zero. */
export function hasWeight(variants: Variant[]): boolean {
  return variants.some(({ weight }) => weight > 0);
}

/** `stickiness` is the strategy's, which holds unless the first variant names its own. */
export function sdkVariants(variants: Variant[], gaps: Gap[], stickiness = ''): Variant[] {
  if (!hasWeight(variants)) return [];
  if (variants.reduce((total, { weight }) => total + weight, 0) > MOST_WEIGHT) {
    gaps.push(variantGap(EVERY_SDK, "The variants' weights add up to more than Unleash's SDKs can count."));
    return [];
  }
  const field = variants[0]?.stickiness || stickiness;
  if (isSplit(variants) && !isPlainField(field)) {
    gaps.push(variantGap(EVERY_SDK, `The variants stick to ${quote(field)}, which Unleash's SDKs do not read alike.`));
  }
  return variants.map((variant) => sdkVariant(variant, gaps));
}

function sdkVariant({ name, weight, weightType, stickiness, payload, overrides }: Variant, gaps: Gap[]): Variant {
  if (![name, payload?.type ?? '', payload?.value ?? ''].every((text) => text.isWellFormed())) {
    gaps.push(variantGap(EVERY_SDK, `The variant ${quote(name)} holds a broken character, which SDKs get as U+FFFD.`));
  }
  return {
    name: name.toWellFormed(),
    weight,
    // The Rust evaluator refuses the whole answer over any other type.
    ...((weightType === 'fix' || weightType === 'variable') && { weightType }),
    // With an empty one, SDKs would draw a new variant at every call.
    ...(stickiness && { stickiness: stickiness.toWellFormed() }),
    ...(payload && { payload: { type: payload.type.toWellFormed(), value: payload.value.toWellFormed() } }),
    ...(overrides && { overrides: overrides.flatMap((override) => sdkOverride(override, name, gaps)) }),
  };
}

type Override = NonNullable<Variant['overrides']>[number];

function sdkOverride({ contextName, values }: Override, variant: string, gaps: Gap[]): Override[] {
  const what = `The variant ${quote(variant)} has an override on ${quote(contextName)}`;
  const sent = isPlainField(contextName) ? values.filter((value) => value.isWellFormed()) : [];
  if (sent.length < values.length) {
    gaps.push(variantGap(EVERY_SDK, `${what} with a field or a value that Unleash's SDKs do not read alike.`));
  } else if (sent.includes('')) {
    gaps.push(variantGap(['go'], `${what} for an empty value, which Unleash's Go SDK cannot tell from a missing one.`));
  }
  return sent.length > 0 ? [{ contextName, values: sent }] : [];
}
