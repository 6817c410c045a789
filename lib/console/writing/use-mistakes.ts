import { useMemo } from 'preact/hooks';
import type { Mistake } from '../../lint/index.ts';
import { useSet } from '../state/set-store.ts';
import type { Subject } from './subjects.ts';

/** The likely mistakes in a draft or in what is stored, by the same checks that the server runs. */
export function useMistakes<T>({ lint }: Subject<T>, value: T): Mistake[] {
  const { flags, segments } = useSet();
  const byId = useMemo(() => new Map(segments.map((segment) => [String(segment.id), segment])), [segments]);
  return lint?.(value, { flags, segments: byId }) ?? [];
}
