import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { Button } from './button.tsx';
import { Field, type FieldProps } from './fields.tsx';
import { Icon } from './icon.tsx';
import { count, someOf } from './wording.ts';

const SHOWN = 40;

interface ListProps extends FieldProps<string[]> {
  /** Its entries, such as ids, seldom hold a space. */
  ofWords?: boolean;
}

/** A list of short texts. Typing or pasting adds to it, and the entries that it already has are never parsed again. */
export function ListField({ value, onChange, required, ofWords, ...frame }: ListProps): VNode {
  const [typed, setTyped] = useState('');
  // A list of thousands shows its end, or whatever matches the typing.
  const matching = value.length > SHOWN ? value.filter((entry) => entry.includes(typed)) : value;
  const shown = matching.slice(-SHOWN);
  // An entry may truly hold a space or a comma, so it is never split unasked.
  const separator = ofWords ? /[\s,]+/ : /\s*,\s*/;
  const joined = value.filter((entry) => separator.test(entry));
  const split = (): void => onChange([...new Set(value.flatMap((entry) => entry.split(separator).filter(Boolean)))]);

  function add(text: string): void {
    const entries = text.split(/[,\n]/).map((entry) => entry.trim());
    if (entries.some(Boolean)) onChange([...new Set([...value, ...entries.filter(Boolean)])]);
    setTyped('');
  }

  return (
    <Field {...frame} text={value.join(', ')}>
      {(wiring) => (
        <>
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
          {joined.length > 0 && (
            <div class="banner warning" role="status">
              <span>
                {someOf(joined.map((entry) => `“${entry}”`))} {joined.length > 1 ? 'each count' : 'counts'} as one
                entry.
              </span>
              <Button onClick={split}>Split</Button>
            </div>
          )}
        </>
      )}
    </Field>
  );
}
