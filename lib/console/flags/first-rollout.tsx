import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import type { AdminFlag } from '../../dialects/unleash/admin-flag.ts';
import type { Flag, Segment } from '../../model/schemas.ts';
import { strategyText } from '../release/in-words.ts';
import { placesOf } from '../release/strategy-places.ts';
import type { OpenSet } from '../state/set-store.ts';
import { ask, FormDialog } from '../ui/dialog.tsx';
import { type Choice, SelectField } from '../ui/fields.tsx';
import { someOf } from '../ui/wording.ts';
import { rollOut } from './actions.ts';
import { isOnlyTargeted } from './audience.ts';

/** Whom a targeted flag's first percentage is of: all users, those of one strategy, or not chosen yet. */
export type Among = 'all' | `${number}` | '';

export function strategyOf(among: Among): number | undefined {
  return among === 'all' || among === '' ? undefined : Number(among);
}

interface AmongProps {
  flag: Flag;
  segments: Segment[];
  /** Whether a group that has the flag may be cut down to a share of it. */
  mayShrink: boolean;
  value: Among;
  onChange(value: Among): void;
}

export function AmongField({ flag, segments, mayShrink, value, onChange }: AmongProps): VNode {
  const rules = [...placesOf(flag.strategies)].filter(([{ disabled }]) => !disabled);
  const texts = rules.map(([rule, index]) => `${index + 1}. ${strategyText(rule, segments)}`);
  const groups = rules.flatMap(([{ name }, index]): Choice<Among>[] =>
    mayShrink && name === 'default' ? [[`${index}`, `Only the users of strategy ${index + 1}`]] : [],
  );
  return (
    <>
      <p class="banner warning">
        This flag has no rollout, only rules ({someOf(texts)}). A percentage of all users also lets in users whom these
        rules keep out.
      </p>
      <SelectField<Among>
        label="A percentage of"
        required
        choices={[['', 'Choose who'], ...groups, ['all', 'All users, whatever the rules say']]}
        value={value}
        onChange={onChange}
      />
    </>
  );
}

/** What the slider does. On a targeted flag it asks first. */
export async function slideTo(set: OpenSet, flag: AdminFlag, percentage: number): Promise<void> {
  if (!isOnlyTargeted(flag)) return rollOut(set, flag, percentage);
  const among = await ask<Among>((close) => <FirstRollout {...{ set, flag, percentage, close }} />);
  if (among) await rollOut(set, flag, percentage, strategyOf(among));
}

interface FirstRolloutProps {
  set: OpenSet;
  flag: AdminFlag;
  percentage: number;
  close(among?: Among): void;
}

function FirstRollout({ set, flag, percentage, close }: FirstRolloutProps): VNode {
  const [among, setAmong] = useState<Among>('');
  return (
    <FormDialog
      title={`Roll ${flag.name} out to ${percentage}%?`}
      action="Roll out"
      disabled={among === ''}
      onSubmit={() => close(among)}
      onClose={close}
    >
      <AmongField flag={flag} segments={set.segments} mayShrink value={among} onChange={setAmong} />
    </FormDialog>
  );
}
