import type { VNode } from 'preact';
import { useContext, useState } from 'preact/hooks';
import { splitPasted } from '../../lint/index.ts';
import { Button } from './button.tsx';
import { Field, type FieldProps, Locked } from './fields.tsx';
import { Icon } from './icon.tsx';
import { type Remark, Remarks, useRemarks, Within } from './remarks.tsx';
import { count, someOf } from './wording.ts';

const SHOWN = 40;

interface ListProps extends FieldProps<string[]> {
  /** Its entries, such as ids, seldom hold a space. */
  ofWords?: boolean;
  /** With it, the list shows the remarks on this field. */
  path?: string;
}

/** A list of short texts. Typing or pasting adds to it, and the entries that it already has are never parsed again. */
export function ListField({ value, onChange, required, ofWords, path, ...frame }: ListProps): VNode {
  const [typed, setTyped] = useState('');
  // A list of thousands shows its end, or whatever matches the typing.
  const matching = value.length > SHOWN ? value.filter((entry) => entry.includes(typed)) : value;
  const shown = matching.slice(-SHOWN);
  // An entry may truly hold a space or a comma, so it is never split unasked.
  const pieces = (entry: string): string[] =>
    splitPasted(entry).flatMap((each) => (ofWords ? each.split(/\s+/) : each));
  const splitButton = !useContext(Locked) && (
    <Button onClick={() => onChange([...new Set(value.flatMap(pieces))])}>Split</Button>
  );
  const isRemarked = useRemarks(path ?? '').some(isPasted);
  const spaced = ofWords && !isRemarked ? value.filter((entry) => /\S\s+\S/.test(entry)) : [];

  function add(entries: string[]): void {
    if (entries.length > 0) onChange([...new Set([...value, ...entries])]);
    setTyped('');
  }
  const addTyped = (): void => add(typed.split(',').flatMap((entry) => entry.trim() || []));

  return (
    <>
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
                  const staysInside =
                    relatedTarget instanceof Node && currentTarget.parentNode?.contains(relatedTarget);
                  const wasSearch = value.length > SHOWN && matching.length > 0;
                  if (!staysInside && !wasSearch) addTyped();
                }}
                onKeyDown={(event) => {
                  if (event.key !== 'Enter' || event.isComposing) return;
                  event.preventDefault();
                  addTyped();
                }}
                onPaste={(event) => {
                  const pasted = event.clipboardData?.getData('text') ?? '';
                  if (splitPasted(pasted)[0] === pasted) return;
                  event.preventDefault();
                  add(splitPasted(typed + pasted));
                }}
              />
            </div>
            {spaced.length > 0 && (
              <div class="banner warning" role="status">
                <span>
                  {someOf(spaced.map((entry) => `“${entry}”`))} {spaced.length > 1 ? 'each count' : 'counts'} as one
                  entry.
                </span>
                {splitButton}
              </div>
            )}
          </>
        )}
      </Field>
      {path && (
        <Within path={path}>
          <Remarks fixFor={(remark) => isPasted(remark) && splitButton} />
        </Within>
      )}
    </>
  );
}

function isPasted({ code }: Remark): boolean {
  return code === 'pasted_list';
}
