import type { VNode } from 'preact';
import { useSet } from '../state/set-store.ts';
import { type FieldProps, TextField } from '../ui/fields.tsx';

const SUGGESTED = 30;

/** Suggests the set's flags that match what has been typed. */
export function FlagNameField(props: FieldProps<string> & { placeholder?: string }): VNode {
  const typed = props.value.toLowerCase();
  const names = [...useSet().flags.keys()].filter((name) => name.toLowerCase().includes(typed));
  return <TextField {...props} suggestions={names.slice(0, SUGGESTED)} />;
}
