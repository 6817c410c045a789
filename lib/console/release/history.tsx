import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import type { Plan } from '../../editing/plan-schema.ts';
import type { History, HistoryEntry } from '../../history/history.ts';
import type { RestoreRequest } from '../../transfer/restore.ts';
import { isOvertaken } from '../api/request.ts';
import { address, queryText } from '../state/address.ts';
import { useCell } from '../state/cell.ts';
import { same } from '../state/merge.ts';
import { can } from '../state/session.ts';
import { type OpenSet, useSet } from '../state/set-store.ts';
import { useLoad } from '../state/use-load.ts';
import { Button } from '../ui/button.tsx';
import { Item } from '../ui/items.tsx';
import { Empty, Loaded, Page, When } from '../ui/layout.tsx';
import { Changes, Differences } from './changes.tsx';
import { codesOf, notifyDone } from './impact.tsx';
import { review } from './plan-dialog.tsx';

export function HistoryPage(): VNode {
  const { store } = useSet();
  const flag = useCell(address).query.get('flag') ?? undefined;
  return (
    <Page
      title={flag ? `History of ${flag}` : 'History'}
      about="Who changed what, and when. A restore is a new change, so it can be undone too."
      back={flag ? [store.link(['history']), 'All history'] : undefined}
    >
      <HistoryList key={flag} flag={flag} />
    </Page>
  );
}

export function HistoryList({ flag }: { flag?: string }): VNode {
  return <HistoryFrom flag={flag} from={useSet().revision} isNewest />;
}

/** One page, and after a click the pages that follow it. */
function HistoryFrom({ flag, from, isNewest }: { flag?: string; from: number; isNewest?: boolean }): VNode {
  const { store } = useSet();
  const [showsOlder, setShowsOlder] = useState(false);
  const load = useLoad(() => store.get<History>(`/api/admin/history${queryText({ flag, from })}`), [from]);
  return (
    <Loaded load={load}>
      {({ entries, next }) => (
        <>
          {entries.length > 0 && (
            <ol class="items">
              {entries.map((entry, index) => (
                <Entry key={entry.revision} entry={entry} flag={flag} isCurrent={isNewest && index === 0} />
              ))}
            </ol>
          )}
          {next === undefined ? (
            isNewest &&
            entries.length === 0 && <Empty title="Nothing has happened yet" about="Every change will be listed here." />
          ) : showsOlder || entries.length === 0 ? (
            <HistoryFrom flag={flag} from={next} isNewest={isNewest && entries.length === 0} />
          ) : (
            <Button onClick={() => setShowsOlder(true)}>Show older changes</Button>
          )}
        </>
      )}
    </Loaded>
  );
}

function Entry({ entry, flag, isCurrent }: { entry: HistoryEntry; flag?: string; isCurrent?: boolean }): VNode {
  const set = useSet();
  const { revision, actor, action, at, changes } = entry;
  const restoreButton = can('write') && (
    <Button label={`Restore revision ${revision}`} onClick={() => restore(set, { revision, flag })}>
      Restore
    </Button>
  );
  return (
    <Item
      title={action.charAt(0).toUpperCase() + action.slice(1)}
      about={
        <>
          {actor} · <When time={at} /> · revision {revision}
        </>
      }
      actions={isCurrent ? <small>Current</small> : restoreButton}
    >
      {flag && changes[0] ? (
        <Differences change={changes[0]} segments={set.segments} />
      ) : (
        <Changes {...entry} segments={set.segments} />
      )}
    </Item>
  );
}

function restore({ store, segments }: OpenSet, body: RestoreRequest): Promise<void> {
  const preview = (): Promise<Plan> => store.post('/api/admin/restore?dryRun=true', body);
  const send = (plan: Plan): Promise<Plan> => store.post('/api/admin/restore', body, plan.revision, codesOf(plan));
  const subject = body.flag ?? `all of ${store.name}`;
  return review({
    title: `Restore ${subject}?`,
    about: `It will be as it was just after revision ${body.revision}. This is what changes:`,
    action: 'Restore',
    segments,
    preview,
    async commit(plan) {
      const { revision, committed } = await send(plan).catch(async (error: unknown) => {
        // An edit elsewhere in the set does not stand in the way of restoring one flag.
        const again = body.flag !== undefined && isOvertaken(error) && (await preview());
        if (again && same({ ...again, revision: plan.revision }, plan)) return send(again);
        throw error;
      });
      if (committed) store.ownRevisions.add(revision);
      await store.refresh();
      notifyDone(`Restored ${subject} to revision ${body.revision}.`, plan);
    },
  });
}
