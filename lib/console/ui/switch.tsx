import type { VNode } from 'preact';

interface SwitchProps {
  label: string;
  on: boolean;
  onChange(on: boolean): void;
  tabIndex?: number;
}

export function Switch({ label, on, onChange, tabIndex }: SwitchProps): VNode {
  return (
    <button
      type="button"
      role="switch"
      class="switch"
      aria-label={label}
      aria-checked={on}
      tabIndex={tabIndex}
      onClick={() => onChange(!on)}
    />
  );
}
