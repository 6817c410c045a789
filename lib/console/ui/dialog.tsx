import { type ComponentChildren, Fragment, type VNode } from 'preact';
import { useId, useLayoutEffect, useRef, useState } from 'preact/hooks';
import { Cell, useCell } from '../state/cell.ts';
import type { Tone } from './button.tsx';
import { TextField } from './fields.tsx';
import { Form, type FormProps } from './form.tsx';

interface OpenDialog {
  id: number;
  content: VNode;
  close(): void;
}

const open = new Cell<OpenDialog[]>([]);
let opened = 0;

/** Shows a dialog, and resolves with the answer that it closes with. Leaving the view closes it with none. */
export function ask<T = void>(render: (close: (answer?: T) => void) => VNode): Promise<T | undefined> {
  return new Promise((resolve) => {
    const close = (answer?: T): void => {
      open.value = open.value.filter((other) => other !== dialog);
      resolve(answer);
    };
    const dialog = { id: ++opened, content: render(close), close };
    open.value = [...open.value, dialog];
  });
}

export function closeDialogs(): void {
  for (const dialog of open.value) dialog.close();
}

export function Dialogs(): VNode[] {
  return useCell(open).map(({ id, content }) => <Fragment key={id}>{content}</Fragment>);
}

interface DialogProps {
  title: string;
  onClose(): void;
  children: ComponentChildren;
}

export function Dialog({ title, onClose, children }: DialogProps): VNode {
  const element = useRef<HTMLDialogElement>(null);
  const id = useId();
  useLayoutEffect(() => {
    const dialog = element.current;
    dialog?.showModal();
    // Closing it before it is removed gives the focus back to whatever opened it.
    return () => dialog?.close();
  }, []);
  return (
    <dialog ref={element} aria-labelledby={id} onClose={() => onClose()}>
      <h2 id={id}>{title}</h2>
      {children}
    </dialog>
  );
}

export function FormDialog({ title, onClose, ...form }: FormProps & Omit<DialogProps, 'children'>): VNode {
  return (
    <Dialog title={title} onClose={onClose}>
      <Form {...form} onCancel={onClose} />
    </Dialog>
  );
}

interface Confirmation {
  title: string;
  text: ComponentChildren;
  action: string;
  tone?: Tone;
  /** The user must type this first. */
  typed?: string;
  /** Runs while the dialog is open, so that a refusal is shown in it. */
  run(): Promise<unknown>;
}

export async function confirmThen(confirmation: Confirmation): Promise<void> {
  await ask((close) => <Confirm {...confirmation} close={close} />);
}

function Confirm({
  title,
  text,
  action,
  tone = 'danger',
  typed = '',
  run,
  close,
}: Confirmation & { close(): void }): VNode {
  const [given, setGiven] = useState('');
  return (
    <FormDialog
      {...{ title, action, tone }}
      disabled={given !== typed}
      onClose={close}
      onSubmit={() => run().then(close)}
    >
      <div>{text}</div>
      {typed && <TextField label={`Type ${typed} to confirm`} value={given} onChange={setGiven} />}
    </FormDialog>
  );
}
