import { addAlias } from '../access/aliases.ts';
import { newSet } from '../access/sets.ts';
import { replaceFeatures } from '../dialects/flipper/features.ts';
import { systemActor } from '../store/log.ts';
import type { Store } from '../store/store.ts';

export const DEMO_SET = 'PROD-BlogService-default';
export const DEMO_ALIAS = 'preview_threaded_comments';

const FEATURES = new Map([
  ['comments', { description: 'Readers can comment on posts', pctUsers: 1 }],
  ['threaded_comments', { description: 'Replies appear under the comment that they answer', pctUsers: 0.1 }],
  ['new_admin_ui', { description: 'The redesigned pages for editors', pctUsers: 0 }],
]);

/** The catalog comes last, so a start that is cut short leaves no half of a demo. */
export async function addDemo(store: Store): Promise<void> {
  const author = { by: systemActor('demo'), action: 'add the demo' };
  const set = newSet(DEMO_SET, { public: true });
  const now = store.clock();
  await store
    .set(set.id)
    .write({ ...author, edit: (draft) => replaceFeatures(draft, FEATURES, { now: store.clock(), hash: 'canary' }) });
  await store.catalog.write({
    ...author,
    edit(draft) {
      draft.sets.set(set.name, set);
      addAlias(draft, set, { name: DEMO_ALIAS, overrides: {}, createdAt: new Date(now).toISOString() }, now);
    },
  });
}
