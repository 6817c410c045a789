import * as z from 'zod';
import { adminFlagSchema, withReasonsIfTheyFit } from '../../../lib/dialects/unleash/admin-flag.ts';
import { filtered, filterQuerySchema, parseFilter } from '../../../lib/dialects/unleash/filter.ts';
import { checkNameIsFree, createFlag, flipFlag, updateFlag } from '../../../lib/dialects/unleash/flag-edits.ts';
import { type FlagEdit, wireFlag, wireFlagEdit, wireName } from '../../../lib/dialects/unleash/wire.ts';
import { type Route, setRoute } from '../../../lib/http/route.ts';
import { liveFlag, liveFlags } from '../../../lib/model/content.ts';
import { reading, validating, writing } from './contract.ts';
import { editFlag, flagViewer, showToggles } from './flag-view.ts';

const listFeatures = setRoute(
  {
    ...reading,
    path: '/api/admin/features',
    operation: 'listFlags',
    summary: 'List the live flags',
    query: filterQuerySchema,
    response: z.object({ version: z.literal(2), features: z.array(adminFlagSchema) }),
  },
  async ({ call, set }) => {
    const view = await flagViewer(call, set);
    const flags = filtered(liveFlags(set.content), parseFilter(call.event)).map(view);
    return { version: 2 as const, features: withReasonsIfTheyFit(flags) };
  },
);

const getFeature = setRoute(
  {
    ...reading,
    path: '/api/admin/features/{name}',
    operation: 'getFlag',
    summary: 'Read a live flag',
    response: adminFlagSchema,
  },
  async ({ call, set }) => {
    const view = await flagViewer(call, set);
    return view(liveFlag(set.content, call.param('name')));
  },
);

const createFeature = setRoute(
  {
    ...writing,
    method: 'POST',
    path: '/api/admin/features',
    operation: 'createFlag',
    summary: 'Create a flag',
    body: wireFlag,
    response: adminFlagSchema,
  },
  ({ call, set, body }) => editFlag(call, set, 'create a flag', (draft) => createFlag(draft, body)),
);

const validateFeature = setRoute(
  {
    ...validating,
    path: '/api/admin/features/validate',
    operation: 'validateFlagName',
    summary: 'Check that a new flag could have this name',
    body: z.object({ name: wireName }),
  },
  async ({ call, set, body }) => {
    await showToggles(call, set);
    checkNameIsFree(set.content, body.name);
  },
);

const updateFeature = setRoute(
  {
    ...writing,
    method: 'PUT',
    path: '/api/admin/features/{name}',
    operation: 'updateFlag',
    summary: 'Change the fields of a flag that the body gives',
    body: wireFlagEdit,
    response: adminFlagSchema,
  },
  ({ call, set, body }) =>
    editFlag(call, set, 'update a flag', (draft) =>
      updateFlag(draft, call.param('name'), body, { timeZone: set.record.timeZone, now: set.now }),
    ),
);

const toggleFeature = setRoute(
  {
    ...writing,
    method: 'POST',
    path: '/api/admin/features/{name}/toggle',
    operation: 'toggleFlag',
    summary: 'Turn a flag off if it is on, and on if it is off',
    response: adminFlagSchema,
  },
  ({ call, set }) => editFlag(call, set, 'toggle a flag', (draft) => flipFlag(draft, call.param('name'))),
);

function switchRoute(ending: string, operation: string, summary: string, edit: FlagEdit): Route {
  const path = `/api/admin/features/{name}/${ending}`;
  return setRoute(
    { ...writing, method: 'POST', path, operation, summary, response: adminFlagSchema },
    ({ call, set }) =>
      editFlag(call, set, summary.toLowerCase(), (draft) =>
        updateFlag(draft, call.param('name'), edit, { timeZone: set.record.timeZone, now: set.now }),
      ),
  );
}

export const featureRoutes: readonly Route[] = [
  listFeatures,
  getFeature,
  createFeature,
  validateFeature,
  updateFeature,
  toggleFeature,
  switchRoute('toggle/on', 'enableFlag', 'Turn a flag on', { enabled: true }),
  switchRoute('toggle/off', 'disableFlag', 'Turn a flag off', { enabled: false }),
  switchRoute('stale/on', 'markFlagStale', 'Mark a flag as stale', { stale: true }),
  switchRoute('stale/off', 'markFlagActive', 'Mark a flag as active', { stale: false }),
];
