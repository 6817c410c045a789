import type { ComponentChildren, VNode } from 'preact';
import { useEffect, useMemo } from 'preact/hooks';
import { staleSeconds } from '../api/request.ts';
import { useCell } from '../state/cell.ts';
import { CurrentSet, SetStore } from '../state/set-store.ts';
import { remember } from '../state/storage.ts';
import { Button } from '../ui/button.tsx';
import { Loaded, Page } from '../ui/layout.tsx';

const POLL_MS = 15_000;
const STALE_POLL_MS = 2000;

/** Loads a set for the views inside it, and keeps it fresh while the tab is in sight. */
export function SetFrame({ name, children }: { name: string; children: ComponentChildren }): VNode {
  const store = useMemo(() => new SetStore(name), [name]);
  const state = useCell(store.state);
  const trouble = useCell(store.trouble);
  const set = useMemo(() => state && { ...state, store }, [state]);

  const isStale = useCell(staleSeconds) !== undefined;

  useEffect(() => {
    store.refresh().then(() => store.state.value && remember('set', name));
  }, [store]);

  useEffect(() => {
    const look = (): unknown => document.hidden || store.refresh();
    const timer = setInterval(look, isStale ? STALE_POLL_MS : POLL_MS);
    document.addEventListener('visibilitychange', look);
    return () => {
      clearInterval(timer);
      document.removeEventListener('visibilitychange', look);
    };
  }, [store, isStale]);

  if (!set) {
    const load = { error: trouble, pending: true, reload: store.refresh };
    const waiting = <Loaded load={load}>{() => null}</Loaded>;
    return trouble ? <Page title={name}>{waiting}</Page> : waiting;
  }
  return (
    <CurrentSet value={set}>
      {trouble && (
        <div class="banner error" role="alert">
          <span>What you see may be out of date. {trouble}</span>
          <Button onClick={store.refresh}>Try again</Button>
        </div>
      )}
      {children}
    </CurrentSet>
  );
}
