import type { VNode } from 'preact';
import { useLayoutEffect, useState } from 'preact/hooks';
import { address, go, linkTo } from '../state/address.ts';
import { useCell } from '../state/cell.ts';
import { can, me, sets, signOut } from '../state/session.ts';
import { Button } from '../ui/button.tsx';
import { confirmThen } from '../ui/dialog.tsx';
import { Icon, type IconName, Pennant } from '../ui/icon.tsx';
import { discardDrafts, hasDrafts } from '../writing/drafts.ts';
import { PLACES } from './places.tsx';
import { switchTheme } from './theme.ts';

export function Sidebar({ set }: { set?: string }): VNode {
  const here = useCell(address);
  const [area, openSet, place = 'flags'] = here.parts;
  // On a phone the menu folds away.
  const [isOpen, setOpen] = useState(false);
  useLayoutEffect(() => setOpen(false), [here]);

  return (
    <header class={isOpen ? 'sidebar open' : 'sidebar'}>
      <div class="brand">
        <Pennant />
        Guidon
      </div>
      {set && <SetPicker set={set} place={place} />}
      <button
        type="button"
        class="button quiet square"
        aria-label="Menu"
        aria-expanded={isOpen}
        onClick={() => setOpen(!isOpen)}
      >
        <Icon name={isOpen ? 'cross' : 'menu'} />
      </button>
      <nav aria-label="Main">
        {set &&
          [...PLACES]
            .filter(([, { role = 'read' }]) => can(role))
            .map(([word, { label, icon }]) => (
              <PlaceLink
                key={word}
                to={['sets', set, word]}
                icon={icon}
                label={label}
                isHere={openSet === set && word === place}
              />
            ))}
        <hr />
        <PlaceLink to={['sets']} icon="sets" label="All sets" isHere={area === 'sets' && !openSet} />
        {can('admin') && <PlaceLink to={['keys']} icon="key" label="Keys" isHere={area === 'keys'} />}
        <footer>
          <div>
            {me.value?.name}
            <small>{me.value?.role} key</small>
          </div>
          <Button tone="quiet" icon="theme" label="Switch between light and dark" onClick={switchTheme} />
          <Button tone="quiet" icon="leave" label="Sign out" onClick={leave} />
        </footer>
      </nav>
    </header>
  );
}

function SetPicker({ set, place }: { set: string; place: string }): VNode {
  const names = new Set([...useCell(sets).map(({ name }) => name), set]);
  return (
    <select aria-label="Set" value={set} onChange={(event) => go(linkTo(['sets', event.currentTarget.value, place]))}>
      {[...names].map((name) => (
        <option key={name} value={name}>
          {name}
        </option>
      ))}
    </select>
  );
}

function PlaceLink({
  to,
  icon,
  label,
  isHere,
}: {
  to: string[];
  icon: IconName;
  label: string;
  isHere: boolean;
}): VNode {
  return (
    <a class="place" href={linkTo(to)} aria-current={isHere ? 'page' : undefined}>
      <Icon name={icon} />
      {label}
    </a>
  );
}

function leave(): Promise<void> {
  async function run(): Promise<void> {
    discardDrafts();
    signOut();
  }
  return hasDrafts()
    ? confirmThen({
        title: 'Sign out?',
        text: 'You have unsaved changes, which will be lost.',
        action: 'Sign out',
        run,
      })
    : run();
}
