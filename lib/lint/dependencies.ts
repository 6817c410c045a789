import type { Flag } from '../model/schemas.ts';
import { NO_VARIANT } from '../model/values.ts';
import { once } from '../once.ts';
import { quote } from '../refusal.ts';
import type { Mistake, Surroundings } from './mistake.ts';

const variantNames = once(
  (flag: Flag) => new Set([flag, ...flag.strategies].flatMap(({ variants }) => variants.map(({ name }) => name))),
);

export function lintDependencies({ dependencies }: Flag, set: Surroundings): Mistake[] {
  const wanted = new Map<string, boolean>();
  return dependencies.flatMap(({ feature, enabled = true, variants = [] }, index): Mistake[] => {
    const path = `dependencies[${index}]`;
    const named = `the parent ${quote(feature)}`;
    if (wanted.get(feature) === !enabled) {
      const message = `${named} must be both on and off, so nobody has this flag; remove one of the two dependencies`;
      return [{ code: 'contradiction', path, message }];
    }
    wanted.set(feature, enabled);

    const parent = set.flags.get(feature);
    if (!parent || !enabled) return [];
    return variants.flatMap((name, place): Mistake[] => {
      if (name === NO_VARIANT || variantNames(parent).has(name)) return [];
      const message = `${named} has no variant ${quote(name)}, so nobody gets this flag by it; name one that it has`;
      return [{ code: 'unknown_variant', path: `${path}.variants[${place}]`, message }];
    });
  });
}
