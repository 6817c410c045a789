import type { ComponentChildren, VNode } from 'preact';
import { useState } from 'preact/hooks';
import { notify, notifyError } from '../state/notices.ts';
import { Icon, type IconName } from './icon.tsx';

export type Tone = 'plain' | 'primary' | 'danger' | 'quiet';

interface ButtonProps {
  /** While its promise is pending the button ignores clicks. A failure becomes a notice. */
  onClick(): unknown;
  tone?: Tone;
  icon?: IconName;
  /** Its name for screen readers, where the visible text is missing or needs its context. */
  label?: string;
  disabled?: boolean;
  children?: ComponentChildren;
}

export function Button({ onClick, tone = 'plain', icon, label, disabled, children }: ButtonProps): VNode {
  const [busy, setBusy] = useState(false);
  async function click(): Promise<void> {
    if (busy) return;
    setBusy(true);
    try {
      await onClick();
    } catch (error) {
      notifyError(error);
    }
    setBusy(false);
  }
  return (
    <button
      type="button"
      class={`button ${tone}${children ? '' : ' square'}`}
      aria-label={label}
      title={children ? undefined : label}
      aria-busy={busy}
      disabled={disabled}
      onClick={click}
    >
      {icon && <Icon name={icon} />}
      {children}
    </button>
  );
}

export function CopyButton({ text, label }: { text: string; label: string }): VNode {
  async function copy(): Promise<void> {
    if (!navigator.clipboard)
      throw new Error('Browsers copy only on https pages. Select the text and copy it by hand.');
    await navigator.clipboard.writeText(text);
    notify('done', 'Copied.');
  }
  return (
    <Button icon="copy" label={label} onClick={copy}>
      Copy
    </Button>
  );
}
