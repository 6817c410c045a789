import type { VNode } from 'preact';
import type { AdminFlag } from '../../dialects/unleash/admin-flag.ts';
import { path } from '../api/request.ts';
import { askAboutImpact, codesOf, notifyDone } from '../release/impact.tsx';
import { can } from '../state/session.ts';
import { useSet } from '../state/set-store.ts';
import { useLoad } from '../state/use-load.ts';
import { Button } from '../ui/button.tsx';
import { Item, Items } from '../ui/items.tsx';
import { Empty, Loaded, Mark, Page, When } from '../ui/layout.tsx';
import { previewEntities } from '../writing/preview.ts';
import { storedFlag } from '../writing/subjects.ts';

/** The archive's answer repeats each flag's first strategy, for old clients. */
type ArchivedFlag = AdminFlag & { strategy?: unknown; parameters?: unknown };

export function Archive(): VNode {
  const { store, revision } = useSet();
  const load = useLoad(() => store.get<{ features: ArchivedFlag[] }>('/api/admin/archive/features'), [revision]);

  // It needs no If-Match: reviving a flag that is already live changes nothing.
  async function revive({ strategy: _first, parameters: _parameters, ...flag }: ArchivedFlag): Promise<void> {
    const { name } = flag;
    const impact = await previewEntities(store, {
      features: [{ ...storedFlag(flag), archived: false, enabled: false }],
    });
    const told = codesOf(impact);
    if (told.length > 0 && !(await askAboutImpact({ title: `Revive ${name}?`, action: 'Revive' }, impact))) return;
    await store.post(path`/api/admin/archive/revive/${name}`, undefined, undefined, told);
    await store.refresh();
    notifyDone(`${name} is back in the list.`, impact);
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
            {(flag) => (
              <Item
                key={flag.name}
                title={
                  <>
                    {flag.name}
                    {flag.lastSeenAt && (
                      <Mark>
                        last reported <When time={flag.lastSeenAt} />
                      </Mark>
                    )}
                  </>
                }
                about={flag.description}
                actions={
                  <>
                    <a class="button quiet" href={store.link(['history'], { flag: flag.name })}>
                      History
                    </a>
                    {can('write') && (
                      <Button label={`Revive ${flag.name}`} onClick={() => revive(flag)}>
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
