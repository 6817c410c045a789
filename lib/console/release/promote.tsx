import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import type { Promotion } from '../../transfer/promotion.ts';
import { address, linkTo, setQuery } from '../state/address.ts';
import { useCell } from '../state/cell.ts';
import { can, sets } from '../state/session.ts';
import { useSet } from '../state/set-store.ts';
import { useLoad } from '../state/use-load.ts';
import { Button } from '../ui/button.tsx';
import { choicesOf, SelectField } from '../ui/fields.tsx';
import { Item, Items } from '../ui/items.tsx';
import { Empty, Loaded, Page } from '../ui/layout.tsx';
import { count, someOf } from '../ui/wording.ts';
import { ChangeName, Differences } from './changes.tsx';
import { codesOf, notifyDone, Warnings } from './impact.tsx';
import { segmentsWith } from './in-words.ts';
import { review } from './plan-dialog.tsx';

export function Promote(): VNode {
  const { store } = useSet();
  const source = useCell(address).query.get('from') ?? '';
  const others = useCell(sets).flatMap(({ name }) => (name === store.name ? [] : name));
  return (
    <Page title="Promote" about={`Compare another set with ${store.name}, and bring its flags here in one change.`}>
      <div class="card inline">
        <SelectField
          label="From"
          choices={[['', 'Choose a set'], ...choicesOf(others)]}
          value={source}
          onChange={(from) => setQuery({ from })}
        />
        <p>
          → into <strong>{store.name}</strong>
        </p>
        {source && (
          <a class="button quiet" href={linkTo(['sets', source, 'promote'], { from: store.name })}>
            Swap
          </a>
        )}
      </div>
      {source ? (
        <Comparison key={source} source={source} />
      ) : (
        <Empty
          title={others.length > 0 ? 'Choose a set to compare' : 'There is no other set'}
          about="A promotion copies flags that you have tried in one set, such as staging, with the segments and scripts that they need."
        />
      )}
    </Page>
  );
}

function Comparison({ source }: { source: string }): VNode {
  const { store, revision, segments } = useSet();
  const diff = (flags?: string[]): Promise<Promotion> => store.post('/api/admin/diff', { source, flags });
  const load = useLoad(diff, [revision]);
  const known = segmentsWith(load.value?.changes ?? [], segments);
  const [chosen, setChosen] = useState<string[]>([]);

  const promote = (flags?: string[]): Promise<void> =>
    review({
      title: `Promote to ${store.name}?`,
      about: `These come from ${source}, switches and percentages included, and take effect at once:`,
      action: 'Promote',
      segments,
      preview: () => diff(flags),
      async commit(plan) {
        await store.post('/api/admin/promote', { source, flags, preview: plan.preview }, undefined, codesOf(plan));
        await store.refresh();
        setChosen([]);
        notifyDone(`Promoted from ${source} to ${store.name}.`, plan);
      },
    });

  return (
    <Loaded load={load}>
      {({ changes, omittedChanges, warnings, findings, onlyInTarget }) => (
        <>
          <Items
            of={changes}
            empty={
              <Empty title="Nothing to promote" about={`${store.name} already has everything that ${source} has.`} />
            }
          >
            {(change) => {
              const { kind, name } = change;
              const toggle = (): void =>
                setChosen(chosen.includes(name) ? chosen.filter((other) => other !== name) : [...chosen, name]);
              const title = <ChangeName change={change} />;
              return (
                <Item
                  key={kind + name}
                  title={
                    kind === 'flag' && can('write') ? (
                      <label class="check">
                        <input type="checkbox" checked={chosen.includes(name)} onChange={toggle} />
                        {title}
                      </label>
                    ) : (
                      title
                    )
                  }
                >
                  <Differences change={change} segments={known} />
                </Item>
              );
            }}
          </Items>
          <Warnings warnings={warnings} findings={findings} />
          {onlyInTarget.length > 0 && (
            <p class="muted">
              Only in {store.name}, and left alone: {someOf(onlyInTarget, 10)}.
            </p>
          )}
          {changes.length > 0 && can('write') && (
            <div class="actions bar">
              <span>
                {chosen.length > 0 ? `${chosen.length} chosen` : count(changes.length + omittedChanges, 'change')}
              </span>
              <Button onClick={() => promote()}>Review all</Button>
              <Button tone="primary" disabled={chosen.length === 0} onClick={() => promote(chosen)}>
                Review chosen
              </Button>
            </div>
          )}
        </>
      )}
    </Loaded>
  );
}
