import type { SetContent } from '../model/content.ts';
import { expandRamps } from '../model/ramp-forms.ts';
import type { Flag } from '../model/schemas.ts';
import { type SdkRule, sdkRule } from './sdk-strategy.ts';

const fitsByFlag = new WeakMap<Flag, ReadonlySet<SdkRule['fit']>>();

function fitsOf(flag: Flag): ReadonlySet<SdkRule['fit']> {
  let fits = fitsByFlag.get(flag);
  if (!fits) {
    fits = new Set(
      expandRamps(flag)
        .strategies.filter(({ disabled }) => !disabled)
        .map((each) => sdkRule(each, 'UTC').fit),
    );
    fitsByFlag.set(flag, fits);
  }
  return fits;
}

/** Whether a stock Unleash SDK can run all of a flag's rules, and those of its parents. */
export function isPortable(flag: Flag, content: SetContent): boolean {
  const parents = flag.dependencies.flatMap(({ feature }) => content.flags.get(feature) ?? []);
  return [flag, ...parents].map(fitsOf).every((fits) => !fits.has('lost') && !fits.has('custom'));
}

/**
 * Whether an SDK could turn a flag on where the engine has it off. That takes a parent which the SDK misreads, and
 * a dependency on that parent being off or on its variant.
 */
export function couldFailOpen({ dependencies }: Flag, content: SetContent): boolean {
  return dependencies.some(({ feature, enabled, variants = [] }) => {
    if (enabled !== false && variants.length === 0) return false;
    const parent = content.flags.get(feature);
    return !parent || parent.archived || (parent.enabled && fitsOf(parent).has('lost'));
  });
}
