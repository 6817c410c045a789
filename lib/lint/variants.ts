import type { Flag, Payload, Variant } from '../model/schemas.ts';
import { holdsStructure, parseDecimal, parseJsonText } from '../model/values.ts';
import { quote } from '../refusal.ts';
import { type Mistake, under } from './mistake.ts';
import { indexNames, lintName, looksOf } from './names.ts';
import { lintItems, WHOLE_VALUE } from './pasted.ts';

interface Form {
  name: string;
  fits(text: string): boolean;
}

const NUMBER: Form = { name: 'a number such as 1.5', fits: (text) => parseDecimal(text) !== undefined };

const PAYLOAD_FORMS = new Map<string, Form>([
  ['json', { name: 'valid JSON', fits: (text) => parseJsonText(text) !== undefined }],
  ['number', NUMBER],
]);

const VALUE_FORMS = new Map<Flag['valueType'], Form>([
  ['object', { name: 'a JSON object or array', fits: holdsStructure }],
  ['number', NUMBER],
]);

/** One list of variants: a flag's, or a strategy's. */
export function lintVariants(variants: readonly Variant[]): Mistake[] {
  if (variants.length === 0) return [];
  const names = indexNames(variants.map(({ name }) => name));
  const earlier = new Set<string>();
  const mistakes = variants.flatMap(({ name, payload, overrides = [] }, index) => {
    const isRepeated = earlier.has(name);
    earlier.add(name);
    // Of two names that look alike, the later one is told of.
    const isFirst = names.get(looksOf(name))?.[0] === name;
    return under(`variants[${index}]`, [
      ...(isRepeated ? [duplicate(name)] : lintName(name, 'variant', isFirst ? undefined : names)),
      ...lintPayload(payload),
      ...overrides.flatMap(({ values }, place) => lintItems(values, `overrides[${place}].values`, WHOLE_VALUE)),
    ]);
  });
  if (variants.some(({ weight }) => weight > 0)) return mistakes;
  const message = 'every weight is 0, so nobody gets any of these variants, even by an override; give one a weight';
  return [{ code: 'zero_weights', path: 'variants', message }, ...mistakes];
}

function duplicate(name: string): Mistake {
  const message = `two variants are named ${quote(name)}, so apps and reports cannot tell them apart; rename one`;
  return { code: 'duplicate_variant', path: 'name', message };
}

function lintPayload(payload: Payload | undefined): Mistake[] {
  const form = payload && PAYLOAD_FORMS.get(payload.type);
  if (!form || form.fits(payload.value)) return [];
  const message = `the ${payload.type} payload ${quote(payload.value)} is not ${form.name}; correct it, or change its type`;
  return [{ code: 'payload_type', path: 'payload.value', message }];
}

/** OpenFeature's value for a flag that is not boolean is its variant's payload. */
export function lintValueType({ valueType = 'boolean', variants, strategies }: Flag): Mistake[] {
  if (valueType === 'boolean') return [];
  const payloads = [{ variants, disabled: false }, ...strategies].flatMap((owner, place) =>
    owner.variants.flatMap(({ payload }, index) => {
      const path = `${place > 0 ? `strategies[${place - 1}].` : ''}variants[${index}].payload.value`;
      return payload ? { payload, path, isUsed: !owner.disabled } : [];
    }),
  );
  if (payloads.length === 0) {
    const message = `the valueType is ${valueType}, but no variant has a payload, so apps get no value; add one`;
    return [{ code: 'value_type', path: 'valueType', message }];
  }
  const form = VALUE_FORMS.get(valueType);
  return payloads.flatMap(({ payload, path, isUsed }): Mistake[] => {
    if (!form || !isUsed || form.fits(payload.value) || lintPayload(payload).length > 0) return [];
    const cause = `the valueType is ${valueType}, but the payload ${quote(payload.value)} is not ${form.name}`;
    return [{ code: 'value_type', path, message: `${cause}; change one of them` }];
  });
}
