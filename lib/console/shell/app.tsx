import type { VNode } from 'preact';
import { useErrorBoundary, useLayoutEffect, useRef } from 'preact/hooks';
import { messageOf } from '../../refusal.ts';
import { staleSeconds } from '../api/request.ts';
import { Keys } from '../catalog/keys.tsx';
import { SetList } from '../catalog/sets.tsx';
import { address, linkTo, redirect } from '../state/address.ts';
import { useCell } from '../state/cell.ts';
import { can, me, resumeSession, sets } from '../state/session.ts';
import { remembered } from '../state/storage.ts';
import { useLoad } from '../state/use-load.ts';
import { closeDialogs, Dialogs } from '../ui/dialog.tsx';
import { Empty, Loaded, Page } from '../ui/layout.tsx';
import { count } from '../ui/wording.ts';
import { Notices } from './notices.tsx';
import { Nowhere, PLACES } from './places.tsx';
import { SetFrame } from './set-frame.tsx';
import { Sidebar } from './sidebar.tsx';
import { SignIn } from './sign-in.tsx';

export function App(): VNode {
  const resumed = useLoad(() => resumeSession().then(() => true), []);
  const key = useCell(me);
  return (
    <>
      <Loaded load={resumed}>{() => (key ? <Shell /> : <SignIn />)}</Loaded>
      <Notices />
    </>
  );
}

function Shell(): VNode {
  const { parts } = useCell(address);
  const stale = useCell(staleSeconds);
  const names = useCell(sets).map(({ name }) => name);
  const lastSet = names.find((name) => name === remembered('set'));
  const main = useRef<HTMLElement>(null);
  const where = linkTo(parts);

  useLayoutEffect(() => {
    const start = lastSet ?? (names.length === 1 ? names[0] : undefined);
    if (parts.length === 0) redirect(linkTo(start ? ['sets', start, 'flags'] : ['sets']));
    main.current?.scrollTo(0, 0);
    if (!document.activeElement?.closest('.tabs, select')) main.current?.focus();
    return closeDialogs;
  }, [where]);

  return (
    <div class="shell">
      <button type="button" class="button skip" onClick={() => main.current?.focus()}>
        Skip to the content
      </button>
      <Sidebar set={(parts[0] === 'sets' && parts[1]) || lastSet || names[0]} />
      <main ref={main} tabIndex={-1}>
        {stale !== undefined && (
          <p class="banner warning" role="status">
            Guidon's database is not answering in time. This is how things stood {count(stale, 'second')} ago, and
            changes may be refused.
          </p>
        )}
        <View parts={parts} />
      </main>
      <Dialogs />
    </div>
  );
}

function View({ parts }: { parts: string[] }): VNode | null {
  const [area, set, word = 'flags', ...rest] = parts;
  const [fault, reset] = useErrorBoundary();
  useLayoutEffect(() => fault && reset(), [parts]);
  if (fault) {
    return (
      <Page title="Something went wrong">
        <Empty title="This view could not be shown" about={messageOf(fault)} />
      </Page>
    );
  }

  if (area === undefined) return null;
  if (area === 'keys' && can('admin')) return <Keys />;
  if (area !== 'sets') return <Nowhere />;
  if (set === undefined) return <SetList />;
  const place = PLACES.get(word);
  return (
    <SetFrame key={set} name={set}>
      {place && can(place.role ?? 'read') ? place.view(...rest) : <Nowhere />}
    </SetFrame>
  );
}
