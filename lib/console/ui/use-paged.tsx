import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { Button } from './button.tsx';

/** The start of a list that may hold thousands, and a button for more of it. */
export function usePaged<T>(items: readonly T[], size = 50): [shown: T[], more: VNode | false] {
  const [limit, setLimit] = useState(size);
  const left = items.length - limit;
  const more = left > 0 && (
    <Button onClick={() => setLimit(limit + Math.max(size, 50))}>Show more ({left.toLocaleString('en')} left)</Button>
  );
  return [items.slice(0, limit), more];
}
