import type { VNode } from 'preact';
import type { AdminFlag } from '../../dialects/unleash/admin-flag.ts';
import { path } from '../api/request.ts';
import { notify } from '../state/notices.ts';
import { can } from '../state/session.ts';
import { useSet } from '../state/set-store.ts';
import { useLoad } from '../state/use-load.ts';
import { Button } from '../ui/button.tsx';
import { Item, Items } from '../ui/items.tsx';
import { Empty, Loaded, Mark, Page, When } from '../ui/layout.tsx';

export function Archive(): VNode {
  const { store, revision } = useSet();
  const load = useLoad(() => store.get<{ features: AdminFlag[] }>('/api/admin/archive/features'), [revision]);

  // It needs no If-Match: reviving a flag that is already live changes nothing.
  async function revive(name: string): Promise<void> {
    await store.post(path`/api/admin/archive/revive/${name}`);
    await store.refresh();
    notify('done', `${name} is back in the list.`);
  }

  return (
    <Page
      title="Archive"
      about="Archived flags are off, and keep their names and rules. A revived flag comes back off."
    >
      <Loaded load={load}>
        {({ features }) => (
          <Items
            of={features}
            empty={
              <Empty
                title="The archive is empty"
                about="Archive a flag from its page once your code no longer asks for it."
              />
            }
          >
            {({ name, description, lastSeenAt }) => (
              <Item
                key={name}
                title={
                  <>
                    {name}
                    {lastSeenAt && (
                      <Mark>
                        last reported <When time={lastSeenAt} />
                      </Mark>
                    )}
                  </>
                }
                about={description}
                actions={
                  <>
                    <a class="button quiet" href={store.link(['history'], { flag: name })}>
                      History
                    </a>
                    {can('write') && (
                      <Button label={`Revive ${name}`} onClick={() => revive(name)}>
                        Revive
                      </Button>
                    )}
                  </>
                }
              />
            )}
          </Items>
        )}
      </Loaded>
    </Page>
  );
}
