import type { ComponentChildren, VNode } from 'preact';
import { useLayoutEffect, useRef, useState } from 'preact/hooks';

/** Rows drawn beyond each edge of the screen. The window moves in steps of as many, so most frames draw nothing. */
const MARGIN = 5;

const MOVES = new Map([
  ['ArrowDown', 1],
  ['ArrowUp', -1],
  ['PageDown', 10],
  ['PageUp', -10],
  ['End', Number.POSITIVE_INFINITY],
  ['Home', Number.NEGATIVE_INFINITY],
]);

interface WindowedListProps<T> {
  label: string;
  items: T[];
  /** Only the active row's controls are tab stops; the arrow keys move between rows. */
  children(item: T, tabIndex: number): ComponentChildren;
}

/** A list of rows of one height, of which only those near the screen exist. */
export function WindowedList<T extends { name: string }>({ label, items, children }: WindowedListProps<T>): VNode {
  const list = useRef<HTMLUListElement>(null);
  const [first, setFirst] = useState(0);
  const [size, setSize] = useState(4 * MARGIN);
  const [activeName, setActiveName] = useState<string>();
  const active = Math.max(
    0,
    items.findIndex(({ name }) => name === activeName),
  );
  /** The control to focus once the active row has been drawn. */
  const wanted = useRef<string>(undefined);

  useLayoutEffect(() => {
    function measure(): void {
      const { top = 0, height = 0 } = list.current?.getBoundingClientRect() ?? {};
      const rowHeight = height / items.length;
      if (!rowHeight) return;
      setFirst(Math.max(0, (Math.floor(-top / rowHeight / MARGIN) - 1) * MARGIN));
      setSize(Math.ceil(innerHeight / rowHeight) + 3 * MARGIN);
    }
    measure();
    const done = new AbortController();
    for (const type of ['scroll', 'resize']) addEventListener(type, measure, { capture: true, signal: done.signal });
    return () => done.abort();
  }, [items.length]);

  useLayoutEffect(() => {
    if (!wanted.current) return;
    const row = list.current?.querySelector(`[aria-posinset="${active + 1}"]`);
    (row?.querySelector<HTMLElement>(wanted.current) ?? row?.querySelector('a'))?.focus({ preventScroll: true });
    row?.scrollIntoView({ block: 'nearest' });
    wanted.current = undefined;
  });

  function move(event: KeyboardEvent): void {
    const step = MOVES.get(event.key);
    if (step === undefined || event.altKey || event.metaKey || !(event.target instanceof Element)) return;
    // On a slider these keys would change the rollout.
    event.preventDefault();
    const next = Math.min(items.length - 1, Math.max(0, active + step));
    if (next === active) return;
    wanted.current = event.target.localName;
    setActiveName(items[next]?.name);
  }

  // The active row is always drawn, so scrolling away does not lose the focus.
  const drawn = new Set([active, ...Array.from({ length: size }, (_, offset) => first + offset)]);
  return (
    <ul ref={list} class="windowed" aria-label={label} style={{ '--rows': items.length }} onKeyDown={move}>
      {[...drawn]
        .sort((a, b) => a - b)
        .map((index) => {
          const item = items[index];
          return (
            item && (
              <li
                key={item.name}
                aria-posinset={index + 1}
                aria-setsize={items.length}
                style={{ '--index': index }}
                onFocusIn={() => setActiveName(item.name)}
              >
                {children(item, index === active ? 0 : -1)}
              </li>
            )
          );
        })}
    </ul>
  );
}
