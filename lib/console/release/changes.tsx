import type { VNode } from 'preact';
import type { ChangeList, Difference, EntityChange } from '../../history/change-schema.ts';

import { Mark, type MarkTone } from '../ui/layout.tsx';
import { usePaged } from '../ui/use-paged.tsx';
import { count } from '../ui/wording.ts';

import { fieldText, happeningText, type NamedSegments, segmentsWith, valueText } from './in-words.ts';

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

export function Changes({ changes, omittedChanges, segments }: ChangeList & { segments: NamedSegments }): VNode {
  const known = segmentsWith(changes, segments);
  const [shown, more] = usePaged(changes, 8);
  return (
    <div class="stack changes">
      {shown.map((change) => (
        <div key={change.kind + change.name}>
          <ChangeName change={change} />
          <Differences change={change} segments={known} />
        </div>
      ))}
      {more || (omittedChanges > 0 && <small>And {count(omittedChanges, 'more change')}.</small>)}
    </div>
  );
}

interface DifferencesProps {
  change: Pick<EntityChange, 'differences' | 'omittedDifferences'>;
  segments: NamedSegments;
}

export function Differences({ change: { differences, omittedDifferences }, segments }: DifferencesProps): VNode {
  return (
    <ul class="differences">
      {differences.map((difference, index) => (
        <li key={index}>
          <span class="muted">{fieldText(difference.field)}</span>
          <Happening difference={difference} segments={segments} />
        </li>
      ))}
      {omittedDifferences > 0 && <li class="muted">{count(omittedDifferences, 'difference')} not shown</li>}
    </ul>
  );
}

function Happening({ difference, segments }: { difference: Difference; segments: NamedSegments }): VNode {
  if (difference.type !== 'value') return <span>{happeningText(difference, segments)}</span>;
  const { field, before, after } = difference;
  return (
    <span>
      {before !== undefined && <del>{valueText(field, before, segments)}</del>}
      {before !== undefined && after !== undefined && ' → '}
      {after !== undefined && <ins>{valueText(field, after, segments)}</ins>}
    </span>
  );
}
