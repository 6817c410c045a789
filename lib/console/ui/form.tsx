import type { ComponentChildren, VNode } from 'preact';
import { useState } from 'preact/hooks';
import { messageOf } from '../../refusal.ts';
import { Button, type Tone } from './button.tsx';

export interface FormProps {
  /** A failure is shown in the form, which keeps what was typed. */
  onSubmit(): unknown;
  action: string;
  tone?: Tone;
  onCancel?(): void;
  cancel?: string;
  /** The buttons float in a bar that shows this text, and only while there is one. */
  bar?: string | false;
  disabled?: boolean;
  children?: ComponentChildren;
}

/** The browser cannot point at a bad field that is folded away, and would refuse to submit without a word. */
function unfold({ target }: Event): void {
  for (const folded of document.querySelectorAll('details')) {
    if (target instanceof Node && folded.contains(target)) folded.open = true;
  }
}

export function Form(props: FormProps): VNode {
  const { onSubmit, action, tone = 'primary', onCancel, cancel = 'Cancel', bar, disabled, children } = props;
  const [{ busy, error }, setProgress] = useState<{ busy?: boolean; error?: string }>({});

  async function submit(event: Event): Promise<void> {
    event.preventDefault();
    if (busy || bar === false) return;
    setProgress({ busy: true });
    try {
      await onSubmit();
      setProgress({});
    } catch (failure) {
      setProgress({ error: messageOf(failure) });
    }
  }

  return (
    <form class="stack" onSubmit={submit} onInvalidCapture={unfold}>
      {children}
      {bar !== false && (
        <div class={bar ? 'actions bar' : 'actions'}>
          {error && (
            <p class="banner error" role="alert">
              {error}
            </p>
          )}
          {bar && <span>{bar}</span>}
          {onCancel && (
            <Button
              onClick={() => {
                setProgress({});
                onCancel();
              }}
            >
              {cancel}
            </Button>
          )}
          <button type="submit" class={`button ${tone}`} aria-busy={busy} disabled={disabled}>
            {action}
          </button>
        </div>
      )}
    </form>
  );
}
