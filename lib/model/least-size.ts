import { quote, Refusal } from '../refusal.ts';
import { formatBytes, LIMITS } from './limits.ts';
import { isJsonObject, type Json, type JsonObject } from './schemas.ts';

// A few bytes of input, such as {"name":"a"}, become an object with every default, and then copies of that. So input is
// weighed before anything is built from it. The weights are lower bounds: the exact sizes are checked by the edit.

/** The fewest bytes in which an object in each of these lists is stored. */
export const LEAST_BYTES: ReadonlyMap<string, number> = new Map(
  Object.entries({
    features: 150,
    featureStrategies: 70,
    featureEnvironments: 0,
    featureTags: 20,
    strategies: 70,
    steps: 40,
    constraints: 30,
    variants: 20,
    overrides: 30,
    dependencies: 14,
    segments: 50,
    tags: 20,
    tagTypes: 25,
    scripts: 70,
  }),
);
/** `1,` and `"",` */
export const [VALUE_BYTES, TEXT_BYTES] = [2, 3];
/** An answer for SDKs has a flag's segments written into it, and can be sent back. */
export const MOST_FLAG_BYTES = LIMITS.flagBytes + LIMITS.segmentBytes;

export function entityTooLarge(kind: 'flag' | 'segment' | 'script', name: string): Refusal {
  const mend = kind === 'flag' ? 'Move long lists into a segment.' : 'Split it.';
  const message = `The ${kind}${name && ` ${quote(name)}`} is past the limit of ${formatBytes(LIMITS[`${kind}Bytes`])}.`;
  return new Refusal(413, `${kind}_size_limit`, `${message} ${mend}`, { subject: name ? { kind, name } : undefined });
}

/** Refuses a request's flag or segment if its lists, but for those named `except`, come to more than `limit`. */
export function checkLeastSize(kind: 'flag' | 'segment', given: JsonObject, limit: number, except?: string): void {
  const weighLists = (fields: JsonObject): number => {
    let bytes = isJsonObject(fields.ramp) ? weighLists(fields.ramp) : 0;
    if (Array.isArray(fields.values)) bytes += TEXT_BYTES * fields.values.length;
    for (const [list, least] of LEAST_BYTES) {
      const items = fields[list];
      if (!Array.isArray(items) || list === except) continue;
      for (const item of items) {
        if (list === 'strategies' && isJsonObject(item)) checkParameterCount(item.parameters);
        const whole = isJsonObject(item) ? least + weighLists(item) : VALUE_BYTES;
        bytes += list === 'strategies' && mayBeRampStep(item) ? (LEAST_BYTES.get('steps') ?? 0) : whole;
        if (Math.max(bytes, whole) > limit)
          throw entityTooLarge(kind, typeof given.name === 'string' ? given.name : '');
      }
    }
    return bytes;
  };
  weighLists(given);
}

/** Refuses a strategy's parameters if no flag has room for so many. */
export function checkParameterCount(parameters: Json | undefined): void {
  const count = isJsonObject(parameters) ? Object.keys(parameters).length : 0;
  if (count * (TEXT_BYTES + VALUE_BYTES) > LIMITS.flagBytes) throw entityTooLarge('flag', '');
}

/** In a ramp's long form each step repeats its rollout, which is stored once. */
function mayBeRampStep(strategy: Json): boolean {
  const constraints = isJsonObject(strategy) && strategy.constraints;
  return (
    Array.isArray(constraints) && constraints.some((each) => isJsonObject(each) && each.contextName === 'currentTime')
  );
}
