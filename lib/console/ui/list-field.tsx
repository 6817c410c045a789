import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { Field, type FieldProps } from './fields.tsx';
import { Icon } from './icon.tsx';
import { count } from './wording.ts';

const SHOWN = 40;

/** A list of short texts. Typing or pasting adds to it, and the entries that it already has are never parsed again. */
export function ListField({ value, onChange, required, ...frame }: FieldProps<string[]>): VNode {
  const [typed, setTyped] = useState('');
  // A list of thousands shows its end, or whatever matches the typing.
  const matching = value.length > SHOWN ? value.filter((entry) => entry.includes(typed)) : value;
  const shown = matching.slice(-SHOWN);

  function add(text: string): void {
    const entries = text.split(/[,\n]/).map((entry) => entry.trim());
    if (entries.some(Boolean)) onChange([...new Set([...value, ...entries.filter(Boolean)])]);
    setTyped('');
  }

  return (
    <Field {...frame} text={value.join(', ')}>
      {(wiring) => (
        <div class="chips">
          {shown.length < value.length && (
            <small>{count(value.length - shown.length, 'other')}; type to find one</small>
          )}
          {shown.map((entry) => (
            <span class="chip" key={entry}>
              {entry}
              <button
                type="button"
                aria-label={`Remove ${entry}`}
                // Taking the focus would add what was typed to find this entry.
                onMouseDown={(event) => event.preventDefault()}
                onClick={() => {
                  onChange(value.filter((other) => other !== entry));
                  if (value.length > SHOWN) setTyped('');
                }}
              >
                <Icon name="cross" />
              </button>
            </span>
          ))}
          <input
            {...wiring}
            value={typed}
            required={required && value.length === 0}
            placeholder={value.length > 0 ? 'Add…' : 'Type and press Enter'}
            autocomplete="off"
            autocapitalize="off"
            onInput={(event) => setTyped(event.currentTarget.value)}
            onBlur={({ currentTarget, relatedTarget }) => {
              const staysInside = relatedTarget instanceof Node && currentTarget.parentNode?.contains(relatedTarget);
              const wasSearch = value.length > SHOWN && matching.length > 0;
              if (!staysInside && !wasSearch) add(typed);
            }}
            onKeyDown={(event) => {
              if (event.key !== 'Enter' || event.isComposing) return;
              event.preventDefault();
              add(typed);
            }}
            onPaste={(event) => {
              const pasted = event.clipboardData?.getData('text') ?? '';
              if (!/[,\n]/.test(pasted)) return;
              event.preventDefault();
              add(typed + pasted);
            }}
          />
        </div>
      )}
    </Field>
  );
}
