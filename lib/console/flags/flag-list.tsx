import type { VNode } from 'preact';
import { useEffect, useMemo, useRef } from 'preact/hooks';
import type { AdminFlag } from '../../dialects/unleash/admin-flag.ts';
import { address, setQuery } from '../state/address.ts';
import { useCell } from '../state/cell.ts';
import { can } from '../state/session.ts';
import { useSet } from '../state/set-store.ts';
import { Button } from '../ui/button.tsx';
import { ask } from '../ui/dialog.tsx';
import { type Choice, choicesOf, SelectField } from '../ui/fields.tsx';
import { Icon } from '../ui/icon.tsx';
import { Empty, Page } from '../ui/layout.tsx';
import { count } from '../ui/wording.ts';
import { FlagRow } from './flag-row.tsx';
import { NewFlag } from './new-flag.tsx';
import { FILTERS, search, tagText } from './search.ts';
import { WindowedList } from './windowed-list.tsx';

const FILTER_CHOICES: Choice<string>[] = [
  ['', 'All flags'],
  ...[...FILTERS].map(([word, { label }]): Choice<string> => [word, label]),
];

export function FlagList(): VNode {
  const { store, flags } = useSet();
  const all = useMemo(() => [...flags.values()], [flags]);
  const create = can('write') && (
    <Button tone="primary" icon="plus" onClick={() => ask((close) => <NewFlag store={store} close={close} />)}>
      New flag
    </Button>
  );
  const on = all.filter((flag) => flag.enabled).length;
  return (
    <Page
      title="Flags"
      about={`${count(all.length, 'flag')} in ${store.name}, ${on.toLocaleString('en')} on`}
      actions={create}
    >
      {all.length > 0 ? (
        <Searchable flags={all} />
      ) : (
        <Empty
          title="No flags yet"
          about="A flag lets you turn a feature on for some users, then all, and off again, without a deployment."
        />
      )}
    </Page>
  );
}

function Searchable({ flags }: { flags: AdminFlag[] }): VNode {
  const { q = '', show = '', tag = '' } = Object.fromEntries(useCell(address).query);
  const tags = useMemo(() => [...new Set(flags.flatMap((flag) => flag.tags.map(tagText)))].sort(), [flags]);
  const found = useMemo(() => search(flags, q, show, tag), [flags, q, show, tag]);
  return (
    <>
      <search class="toolbar">
        <SearchBox text={q} />
        <SelectField label="Show" value={show} choices={FILTER_CHOICES} onChange={(show) => setQuery({ show })} />
        <SelectField
          label="Tag"
          value={tag}
          choices={[['', 'Any tag'], ...choicesOf(tags)]}
          onChange={(tag) => setQuery({ tag })}
        />
      </search>
      {found.length > 0 ? (
        <WindowedList label="Flags" items={found}>
          {(flag, tabIndex) => <FlagRow flag={flag} tabIndex={tabIndex} />}
        </WindowedList>
      ) : (
        <Empty
          title="No flag matches"
          about="The search looks at names, descriptions and tags. Archived flags are not in this list."
          actions={<Button onClick={() => setQuery({ q: '', show: '', tag: '' })}>Clear the search</Button>}
        />
      )}
      <footer class="list-foot">
        <small role="status">{found.length < flags.length && `${count(found.length, 'match', 'matches')}`}</small>
        <small class="keys">
          <kbd>/</kbd> search <kbd>↑</kbd>
          <kbd>↓</kbd> move <kbd>Enter</kbd> open
        </small>
      </footer>
    </>
  );
}

function SearchBox({ text }: { text: string }): VNode {
  const input = useRef<HTMLInputElement>(null);
  useEffect(() => {
    function jump(event: KeyboardEvent): void {
      const isTyping = event.target instanceof Element && event.target.closest('[type=search], select, dialog');
      if (event.key !== '/' || isTyping) return;
      event.preventDefault();
      input.current?.select();
    }
    addEventListener('keydown', jump);
    return () => removeEventListener('keydown', jump);
  }, []);

  function enterList(event: KeyboardEvent): void {
    if (event.key !== 'ArrowDown') return;
    event.preventDefault();
    document.querySelector<HTMLElement>('.windowed a')?.focus();
  }

  return (
    <div class="search">
      <Icon name="search" />
      <input
        ref={input}
        type="search"
        aria-label="Search flags"
        placeholder="Search by name, description or tag"
        value={text}
        onInput={(event) => setQuery({ q: event.currentTarget.value })}
        onKeyDown={enterList}
      />
    </div>
  );
}
