import * as z from 'zod';
import type { Question, Verdict } from '../../engine/index.ts';
import { toContext } from '../../engine/index.ts';
import { isJsonObject, type JsonObject, jsonObjectSchema } from '../../model/schemas.ts';
import { featureSchema } from './feature.ts';

const ROUNDED_ID = 'is a number that JSON cannot carry exactly. Send it as a string';

export const contextSchema = jsonObjectSchema
  .refine(({ id }) => typeof id !== 'number' || Math.abs(id) <= Number.MAX_SAFE_INTEGER, {
    path: ['id'],
    error: ROUNDED_ID,
  })
  .optional();

/** Scripts get the context as it was sent. For rules, `id` is the user and every other field a property. */
export function askedOf(scriptContext: JsonObject = {}): Pick<Question, 'context' | 'scriptContext'> {
  const { id, ...properties } = scriptContext;
  const userId = typeof id === 'string' || typeof id === 'number' ? String(id) : undefined;
  return { context: { ...toContext(properties), userId, properties }, scriptContext };
}

export const checkSchema = z.object({ active: z.boolean(), reason: z.string().optional() });

/** An `evaluate` key gets only `id` and `active`. */
export const checkedFeatureSchema = featureSchema.partial().extend({ id: z.string(), ...checkSchema.shape });

export type Check = z.output<typeof checkSchema>;
export type CheckedFeature = z.output<typeof checkedFeatureSchema>;

/** A problem may quote a rule or a script, so it is only for callers who may read those. */
export function checkOf({ on, problem }: Verdict, mayRead: boolean): Check {
  return mayRead && problem !== undefined ? { active: on, reason: problem } : { active: on };
}

/** Nests the verdicts by the parts of their ids. Nodes have no prototype, so that any part is an ordinary key. */
export function toTree(verdicts: readonly Verdict[], isFeature: (id: string) => boolean): JsonObject {
  const root: JsonObject = Object.create(null);
  for (const { name, on } of verdicts) {
    let node = root;
    for (const key of keysOf(name, isFeature)) {
      const known = node[key];
      const child: JsonObject = isJsonObject(known) ? known : Object.create(null);
      node[key] = child;
      node = child;
    }
    node.active = on;
  }
  return root;
}

/** Under a feature `a`, the key `active` is taken by its verdict. So `a:active` stays one key, beside `a`. */
function keysOf(id: string, isFeature: (id: string) => boolean): string[] {
  const keys: string[] = [];
  for (const part of id.split(':')) {
    keys.push(part === 'active' && isFeature(keys.join(':')) ? `${keys.pop()}:${part}` : part);
  }
  return keys;
}
