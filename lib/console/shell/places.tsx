import type { VNode } from 'preact';
import type { Role } from '../../store/catalog.ts';
import { Aliases } from '../catalog/aliases.tsx';
import { SetSettings } from '../catalog/sets.tsx';
import { Archive } from '../flags/archive.tsx';
import { FlagList } from '../flags/flag-list.tsx';
import { FlagPage } from '../flags/flag-page.tsx';
import { ScriptList, ScriptPage } from '../library/scripts.tsx';
import { SegmentList, SegmentPage } from '../library/segments.tsx';
import { Explain } from '../release/explain.tsx';
import { HistoryPage } from '../release/history.tsx';
import { Promote } from '../release/promote.tsx';
import { linkTo } from '../state/address.ts';
import type { IconName } from '../ui/icon.tsx';
import { Empty, Page } from '../ui/layout.tsx';

interface Place {
  label: string;
  icon: IconName;
  /** `read` by default. */
  role?: Role;
  /** Its view, for the rest of the address. */
  view(name?: string, tab?: string): VNode;
}

/** The views of a set, by their word in the address and in the order of the menu. */
export const PLACES: ReadonlyMap<string, Place> = new Map<string, Place>([
  [
    'flags',
    {
      label: 'Flags',
      icon: 'flag',
      view: (name, tab) => (name ? <FlagPage key={name} name={name} tab={tab} /> : <FlagList />),
    },
  ],
  [
    'segments',
    {
      label: 'Segments',
      icon: 'segment',
      view: (id) => (id ? <SegmentPage key={id} id={Number(id)} /> : <SegmentList />),
    },
  ],
  [
    'scripts',
    { label: 'Scripts', icon: 'script', view: (id) => (id ? <ScriptPage key={id} id={id} /> : <ScriptList />) },
  ],
  ['explain', { label: 'Explain', icon: 'explain', view: () => <Explain /> }],
  ['history', { label: 'History', icon: 'history', view: () => <HistoryPage /> }],
  ['promote', { label: 'Promote', icon: 'promote', view: () => <Promote /> }],
  ['aliases', { label: 'Aliases', icon: 'link', view: () => <Aliases /> }],
  ['archive', { label: 'Archive', icon: 'archive', view: () => <Archive /> }],
  ['settings', { label: 'Settings', icon: 'settings', role: 'admin', view: () => <SetSettings /> }],
]);

export function Nowhere(): VNode {
  return (
    <Page title="Not found">
      <Empty
        title="There is nothing here for this key"
        about="The address may be mistyped, or lead to something that needs an admin key."
        actions={
          <a class="button" href={linkTo(['sets'])}>
            See your sets
          </a>
        }
      />
    </Page>
  );
}
