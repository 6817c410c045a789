import type { ComponentChildren, VNode } from 'preact';
import { Button } from './button.tsx';
import { Unlocked } from './fields.tsx';

interface RowsProps<T> {
  /** What one row is: "constraint". */
  noun: string;
  items: T[];
  onChange(items: T[]): void;
  blank(): T;
  children(item: T, change: (fields: Partial<T>) => void, index: number): ComponentChildren;
}

/** An editable list. A change replaces only the given fields of an item, so what a row does not show is kept. */
export function Rows<T extends object>({ noun, items, onChange, blank, children }: RowsProps<T>): VNode {
  return (
    <div class="rows">
      {items.map((item, index) => (
        <fieldset class="row" key={index} aria-label={`${noun} ${index + 1}`}>
          <div class="fields">
            {children(item, (fields) => onChange(items.with(index, { ...item, ...fields })), index)}
          </div>
          <Unlocked>
            <Button
              tone="quiet"
              icon="cross"
              label={`Remove ${noun} ${index + 1}`}
              onClick={() => onChange(items.toSpliced(index, 1))}
            />
          </Unlocked>
        </fieldset>
      ))}
      <Unlocked>
        <Button tone="quiet" icon="plus" onClick={() => onChange([...items, blank()])}>
          Add {noun}
        </Button>
      </Unlocked>
    </div>
  );
}
