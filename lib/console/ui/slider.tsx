import type { VNode } from 'preact';
import { Field, type FieldProps, NumberInput } from './fields.tsx';

interface SliderProps {
  label: string;
  value: number;
  onChange(value: number): void;
  /** The pointer or the key was let go. */
  onRelease?(value: number): void;
  tabIndex?: number;
}

export function Slider({ label, value, onChange, onRelease, tabIndex }: SliderProps): VNode {
  return (
    <input
      type="range"
      min={0}
      max={100}
      value={value || 0}
      aria-label={label}
      aria-valuetext={`${value}%`}
      tabIndex={tabIndex}
      style={{ '--filled': `${value || 0}%` }}
      onInput={(event) => onChange(event.currentTarget.valueAsNumber)}
      onChange={(event) => onRelease?.(event.currentTarget.valueAsNumber)}
      // A drag that ends where it began fires no change.
      onPointerUp={(event) => onRelease?.(event.currentTarget.valueAsNumber)}
    />
  );
}

/** `share` is the part of users that the value truly reaches. */
export function PercentField({ value, share, onChange, ...frame }: FieldProps<number> & { share: number }): VNode {
  const inEffect = Number.isNaN(share) || share === value ? '' : ` (in effect ${share}%)`;
  return (
    <Field {...frame} wide text={`${value}%${inEffect}`}>
      {(wiring) => (
        <div class="percent">
          <Slider label={`${frame.label} slider`} value={value} onChange={onChange} />
          <NumberInput {...wiring} min={0} max={100} step="any" value={value} onChange={onChange} />
          <span>%{inEffect}</span>
        </div>
      )}
    </Field>
  );
}
