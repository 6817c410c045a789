import type { AliasView } from '../../access/views.ts';
import type { Flag } from '../../model/schemas.ts';
import { own } from '../state/merge.ts';
import { useSet } from '../state/set-store.ts';
import { useLoad } from '../state/use-load.ts';
import { someOf } from '../ui/wording.ts';

/** Who has a flag whose switch is off. Pins and the toggle header pass over the switch. */
export function WhileOff({ flag }: { flag: Flag }): string {
  const { store, revision } = useSet();
  const { value } = useLoad(() => store.get<{ aliases: AliasView[] }>('/api/admin/aliases'), [revision]);
  const pinning =
    value?.aliases.filter(({ expired, overrides }) => !expired && own(overrides, flag.name) === true) ?? [];
  const ways = [
    pinning.length > 0 &&
      `the ${pinning.length > 1 ? 'aliases' : 'alias'} ${someOf(pinning.map(({ alias_id }) => alias_id))}`,
    flag.requestToggle?.overridable && 'the toggle header',
  ].filter(Boolean);
  if (ways.length > 0) return `Off, except through ${ways.join(' and ')}`;
  return value ? 'Off for everybody' : 'Off';
}
