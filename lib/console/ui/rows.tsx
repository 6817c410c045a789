import type { ComponentChildren, VNode } from 'preact';
import { Button } from './button.tsx';
import { Unlocked } from './fields.tsx';
import { Remarks, Within } from './remarks.tsx';

interface RowsProps<T> {
  /** What one row is: "constraint". */
  noun: string;
  /** The list's field, such as `constraints`. With it, each row shows the remarks on its item. */
  path?: string;
  /** The fields of an item that show their own remarks. */
  except?: string[];
  items: T[];
  onChange(items: T[]): void;
  blank(): T;
  children(item: T, change: (fields: Partial<T>) => void, index: number): ComponentChildren;
}

/** An editable list. A change replaces only the given fields of an item, so what a row does not show is kept. */
export function Rows<T extends object>({
  noun,
  path = '',
  except,
  items,
  onChange,
  blank,
  children,
}: RowsProps<T>): VNode {
  return (
    <div class="rows">
      {items.map((item, index) => (
        <fieldset class="row" key={index} aria-label={`${noun} ${index + 1}`}>
          <div class="fields">
            <Within path={`${path}[${index}]`}>
              {children(item, (fields) => onChange(items.with(index, { ...item, ...fields })), index)}
              <Remarks except={except} />
            </Within>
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
