import type { ComponentChildren, VNode } from 'preact';
import { usePaged } from './use-paged.tsx';

interface ItemsProps<T> {
  of: readonly T[];
  empty?: ComponentChildren;
  children(item: T): VNode;
}

export function Items<T>({ of: items, empty, children }: ItemsProps<T>): ComponentChildren {
  const [shown, more] = usePaged(items);
  if (items.length === 0) return empty;
  return (
    <>
      <ul class="items">{shown.map((item) => children(item))}</ul>
      {more}
    </>
  );
}

type ItemProps = Partial<Record<'title' | 'about' | 'actions' | 'children', ComponentChildren>>;

/** One thing in a list of things: its name and marks, a line about it, and what can be done with it. */
export function Item({ title, about, actions, children }: ItemProps): VNode {
  return (
    <li class="item">
      <div>
        <div class="item-title">{title}</div>
        {about && <p>{about}</p>}
      </div>
      {actions && <div class="actions">{actions}</div>}
      {children}
    </li>
  );
}
