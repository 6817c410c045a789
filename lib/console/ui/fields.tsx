import { type ComponentChildren, createContext, type VNode } from 'preact';
import { useContext, useId, useState } from 'preact/hooks';
import { LOCAL_ZONE, moment } from './wording.ts';

/** Inside it, fields show their values as text, so that a key that cannot write sees no dead control. */
export const Locked = createContext(false);

/** What only an editor sees. */
export function Unlocked({ children }: { children: ComponentChildren }): ComponentChildren {
  return useContext(Locked) ? null : children;
}

export interface FieldProps<T> {
  label: string;
  value: T;
  onChange(value: T): void;
  hint?: string;
  required?: boolean;
  /** It takes a whole row. */
  wide?: boolean;
}

interface FrameProps extends Pick<FieldProps<unknown>, 'label' | 'hint' | 'wide'> {
  /** The value, for when the field is locked. */
  text: ComponentChildren;
  children(wiring: { id: string; 'aria-describedby'?: string }): ComponentChildren;
}

export function Field({ label, hint, wide, text, children }: FrameProps): VNode {
  const id = useId();
  const isLocked = useContext(Locked);
  return (
    <div class={wide ? 'field wide' : 'field'}>
      {isLocked ? <span class="label">{label}</span> : <label for={id}>{label}</label>}
      {isLocked ? <div class="value">{text || '—'}</div> : children({ id, 'aria-describedby': hint && `${id}-hint` })}
      {hint && !isLocked && <small id={`${id}-hint`}>{hint}</small>}
    </div>
  );
}

interface TextProps extends FieldProps<string> {
  placeholder?: string;
  suggestions?: readonly string[];
}

export function TextField({ value, onChange, required, placeholder, suggestions, ...frame }: TextProps): VNode {
  return (
    <Field {...frame} text={value || placeholder}>
      {(wiring) => (
        <>
          <input
            {...wiring}
            {...{ value, required, placeholder }}
            list={suggestions && `${wiring.id}-list`}
            autocomplete="off"
            autocapitalize="off"
            spellcheck={false}
            onInput={(event) => onChange(event.currentTarget.value)}
          />
          {suggestions && (
            <datalist id={`${wiring.id}-list`}>
              {suggestions.map((each) => (
                <option key={each} value={each} />
              ))}
            </datalist>
          )}
        </>
      )}
    </Field>
  );
}

export function LongTextField({
  value,
  onChange,
  required,
  code,
  ...frame
}: FieldProps<string> & { code?: boolean }): VNode {
  return (
    <Field {...frame} wide text={value && code ? <pre>{value}</pre> : value}>
      {(wiring) => (
        <textarea
          {...wiring}
          {...{ value, required }}
          class={code ? 'code' : undefined}
          rows={Math.min(20, Math.max(2, value.split('\n').length))}
          spellcheck={!code}
          onInput={(event) => onChange(event.currentTarget.value)}
        />
      )}
    </Field>
  );
}

interface NumberProps extends FieldProps<number> {
  min: number;
  max?: number;
  step?: number | 'any';
}

export function NumberField({ value, onChange, min, max, step, ...frame }: NumberProps): VNode {
  return (
    <Field {...frame} text={String(value)}>
      {(wiring) => <NumberInput {...wiring} {...{ value, onChange, min, max, step }} />}
    </Field>
  );
}

/** While the user types it shows their text, which may not be a number yet. */
export function NumberInput({ value, onChange, ...rest }: Omit<NumberProps, 'label'>): VNode {
  const [typed, setTyped] = useState<string>();
  return (
    <input
      {...rest}
      type="number"
      required
      value={typed ?? (Number.isNaN(value) ? '' : value)}
      onBlur={() => setTyped(undefined)}
      onInput={({ currentTarget: input }) => {
        setTyped(input.value);
        if (input.value !== '') onChange(input.valueAsNumber);
      }}
    />
  );
}

export type Choice<T> = readonly [value: T, text: string];

export function choicesOf<T extends string>(values: readonly T[]): Choice<T>[] {
  return values.map((value) => [value, value]);
}

/** A value that is not among the choices is offered too, so that opening the form never changes it. */
export function SelectField<T extends string>(props: FieldProps<T> & { choices: readonly Choice<T>[] }): VNode {
  const { value, onChange, choices, required, ...frame } = props;
  const chosen = choices.find(([each]) => each === value);
  const offered: readonly Choice<T>[] = chosen ? choices : [[value, value], ...choices];
  return (
    <Field {...frame} text={chosen?.[1] ?? value}>
      {(wiring) => (
        <select
          {...wiring}
          {...{ value, required }}
          onChange={(event) => onChange(offered[event.currentTarget.selectedIndex]?.[0] ?? value)}
        >
          {offered.map(([each, text]) => (
            <option key={each} value={each}>
              {text}
            </option>
          ))}
        </select>
      )}
    </Field>
  );
}

export function CheckField({ label, value, onChange, hint }: FieldProps<boolean>): VNode | null {
  if (useContext(Locked)) return value ? <span class="check">✓ {label}</span> : null;
  return (
    <label class="check">
      <input type="checkbox" checked={value} onChange={(event) => onChange(event.currentTarget.checked)} />
      <span>
        {label}
        {hint && <small>{hint}</small>}
      </span>
    </label>
  );
}

/** An ISO time, or '' for none, shown on the user's own clock. */
export function TimeField({ value, onChange, required, hint = '', ...frame }: FieldProps<string>): VNode {
  return (
    <Field {...frame} hint={`${hint} Time in ${LOCAL_ZONE}.`} text={value && moment(value)}>
      {(wiring) => (
        <input
          {...wiring}
          type="datetime-local"
          max="9999-12-31T23:59"
          required={required}
          value={wallTime(value)}
          onInput={({ currentTarget: input }) => onChange(input.value && new Date(input.value).toISOString())}
        />
      )}
    </Field>
  );
}

function wallTime(instant: string): string {
  const date = new Date(instant);
  if (Number.isNaN(date.getTime())) return '';
  // Not by `getTimezoneOffset`, which is inexact in the early years that a field passes through as its year is typed.
  const wall = new Date(0);
  wall.setUTCFullYear(date.getFullYear(), date.getMonth(), date.getDate());
  wall.setUTCHours(date.getHours(), date.getMinutes());
  return wall.toISOString().slice(0, 16);
}

export const TIME_ZONES = [...new Set(['UTC', ...Intl.supportedValuesOf('timeZone')])];
