import type { VNode } from 'preact';
import type { ChangeList, Difference, EntityChange } from '../../release/plan.ts';
import { differenceText } from '../../release/wording.ts';
import { Mark, type MarkTone } from '../ui/layout.tsx';
import { usePaged } from '../ui/use-paged.tsx';
import { count } from '../ui/wording.ts';

const ACTIONS: Record<EntityChange['action'], [word: string, tone: MarkTone]> = {
  create: ['new', 'good'],
  update: ['changed', 'note'],
  archive: ['archived', 'warning'],
  revive: ['revived', 'good'],
  remove: ['removed', 'bad'],
};

export function ChangeName({ change: { kind, name, action } }: { change: EntityChange }): VNode {
  const [word, tone] = ACTIONS[action];
  return (
    <span class="marks">
      <strong>{name}</strong>
      <Mark tone={tone}>
        {word} {kind === 'tagType' ? 'tag type' : kind}
      </Mark>
    </span>
  );
}

export function Changes({ changes, omittedChanges }: ChangeList): VNode {
  const [shown, more] = usePaged(changes, 8);
  return (
    <div class="stack changes">
      {shown.map((change) => (
        <div key={change.kind + change.name}>
          <ChangeName change={change} />
          <Differences change={change} />
        </div>
      ))}
      {more || (omittedChanges > 0 && <small>And {count(omittedChanges, 'more change')}.</small>)}
    </div>
  );
}

export function Differences({ change: { differences, omittedDifferences } }: { change: EntityChange }): VNode {
  return (
    <ul class="differences">
      {differences.map((difference, index) => (
        <li key={index}>
          <span class="muted">{fieldText(difference.field)}</span>
          <Happening difference={difference} />
        </li>
      ))}
      {omittedDifferences > 0 && <li class="muted">{count(omittedDifferences, 'difference')} not shown</li>}
    </ul>
  );
}

function Happening({ difference }: { difference: Difference }): VNode {
  if (difference.type !== 'value') return <code>{described(difference)}</code>;
  const { before, after } = difference;
  const side = (value: unknown): string => described({ type: 'value', field: '', after: value });
  return (
    <span>
      {before !== undefined && <del>{side(before)}</del>}
      {before !== undefined && after !== undefined && ' → '}
      {after !== undefined && <ins>{side(after)}</ins>}
    </span>
  );
}

/** The command line's wording, without the field that it starts with. */
function described(difference: Difference): string {
  return differenceText({ ...difference, field: '' }).slice(': '.length);
}

/** `strategies[0].parameters.rollout` as "strategy 1 › rollout", numbered as the editor numbers them. */
function fieldText(field: string): string {
  return field
    .replace(/(ie)?s\[(\d+)\]/g, (_, ie, index) => `${ie ? 'y' : ''} ${Number(index) + 1}`)
    .replace('.parameters.', '.')
    .replaceAll('.', ' › ');
}
