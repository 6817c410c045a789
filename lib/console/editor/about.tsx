import type { VNode } from 'preact';
import type { Flag, Tag } from '../../model/schemas.ts';
import { tagText } from '../flags/search.ts';
import { useSet } from '../state/set-store.ts';
import { CheckField, type Choice, LongTextField, SelectField, TextField, TimeField } from '../ui/fields.tsx';
import { Card } from '../ui/layout.tsx';
import { ListField } from '../ui/list-field.tsx';
import type { Editing } from '../writing/draft-form.tsx';

export const FLAG_TYPES: Choice<string>[] = [
  ['release', 'Release'],
  ['experiment', 'Experiment'],
  ['operational', 'Operational'],
  ['kill-switch', 'Kill switch'],
  ['permission', 'Permission'],
];

export function About({ value: flag, change }: Editing<Flag>): VNode {
  const { tagTypes } = useSet();

  /** `team:web` is of the type `team` if the set has that type, and otherwise a simple tag. */
  function tagOf(text: string): Tag {
    const kept = flag.tags.find((tag) => tagText(tag) === text);
    const type = tagTypes.find(({ name }) => text.startsWith(`${name}:`))?.name;
    return kept ?? (type ? { type, value: text.slice(type.length + 1) } : { type: 'simple', value: text });
  }

  return (
    <Card title="About">
      <LongTextField label="Description" value={flag.description} onChange={(description) => change({ description })} />
      <ListField label="Tags" value={flag.tags.map(tagText)} onChange={(texts) => change({ tags: texts.map(tagOf) })} />
      <SelectField label="Type" choices={FLAG_TYPES} value={flag.type} onChange={(type) => change({ type })} />
      <TextField label="Project" required value={flag.project} onChange={(project) => change({ project })} />
      <TimeField
        label="Expires"
        hint="A reminder to remove it. It keeps working."
        value={flag.expiresAt ?? ''}
        onChange={(time) => change({ expiresAt: time || undefined })}
      />
      <CheckField
        label="Stale"
        hint="It is no longer needed."
        value={flag.stale}
        onChange={(stale) => change({ stale })}
      />
    </Card>
  );
}
