import { type Finding, flagFinding } from '../finding.ts';
import { quote, Refusal } from '../refusal.ts';
import { isLive, type SetContent } from './content.ts';
import { textOf } from './parameters.ts';
import type { Flag } from './schemas.ts';

const NAMES_SHOWN = 5;

export function segmentIdsOf({ strategies }: Flag): number[] {
  return strategies.flatMap(({ segments }) => segments);
}

export function scriptIdsOf({ strategies }: Flag): string[] {
  return strategies.filter(({ name }) => name === 'globalScript').map(({ parameters }) => textOf(parameters, 'ref'));
}

/** The live flags from which an edit takes a parent away. */
export function* lostParents(before: SetContent, after: SetContent): Generator<Finding> {
  for (const { name, archived, dependencies } of after.flags.values()) {
    for (const { feature } of archived ? [] : dependencies) {
      if (!isLive(before, feature) || isLive(after, feature)) continue;
      const message = `Flag ${quote(name)} depends on ${quote(feature)}. Remove that dependency first.`;
      yield { ...flagFinding('flag_in_use', name, message, 'dependencies'), refusal: 409 };
    }
  }
}

/** Restores and promotions keep rules that cannot be evaluated, but may no more take a parent away than any edit. */
export function checkParentsStay(before: SetContent, after: SetContent): void {
  const [lost] = lostParents(before, after);
  if (lost) throw new Refusal(409, lost.code, lost.message, { subject: lost.subject, path: lost.path });
}

/** Such as `"a", "b" and 7 more`. */
export function someNames(names: readonly string[]): string {
  const more = names.length > NAMES_SHOWN ? ` and ${names.length - NAMES_SHOWN} more` : '';
  return names.slice(0, NAMES_SHOWN).map(quote).join(', ') + more;
}
