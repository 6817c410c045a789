import * as z from 'zod';
import { adminFlagSchema, withReasonsIfTheyFit } from '../../../lib/dialects/unleash/admin-flag.ts';
import { legacyShape } from '../../../lib/dialects/unleash/client-flag.ts';
import { archiveFlag, reviveFlag } from '../../../lib/dialects/unleash/flag-edits.ts';
import { wireName } from '../../../lib/dialects/unleash/wire.ts';
import { type Route, setRoute } from '../../../lib/http/route.ts';
import { sortedFlags } from '../../../lib/model/content.ts';
import { LIMITS } from '../../../lib/model/limits.ts';
import { escapedBytes } from '../../../lib/model/served-size.ts';
import { reading, writing } from './contract.ts';
import { editFlag, flagViewer } from './flag-view.ts';

const archiveFeature = setRoute(
  {
    ...writing,
    method: 'DELETE',
    path: '/api/admin/features/{name}',
    operation: 'archiveFlag',
    summary: 'Turn a flag off and archive it',
    response: adminFlagSchema,
  },
  ({ call, set }) => editFlag(call, set, 'archive a flag', (draft) => archiveFlag(draft, call.param('name'))),
);

const listArchive = setRoute(
  {
    ...reading,
    path: '/api/admin/archive/features',
    operation: 'listArchivedFlags',
    summary: 'List the archived flags',
    response: z.object({ version: z.literal(1), features: z.array(adminFlagSchema.extend(legacyShape)) }),
  },
  async ({ call, set }) => {
    const view = await flagViewer(call, set);
    const flags = sortedFlags(set.content)
      .filter((flag) => flag.archived)
      .map(view);
    const withLegacy = flags.map((flag) => {
      const [first] = flag.strategies;
      return { ...flag, strategy: first?.name, parameters: first?.parameters };
    });
    // The largest sets have no room to say their first strategies twice.
    return {
      version: 1 as const,
      features: escapedBytes(withLegacy) < LIMITS.replyBytes ? withLegacy : withReasonsIfTheyFit(flags),
    };
  },
);

const reviving = { ...writing, method: 'POST', response: adminFlagSchema } as const;

const reviveByBody = setRoute(
  {
    ...reviving,
    path: '/api/admin/archive/revive',
    operation: 'reviveNamedFlag',
    summary: 'Bring back the archived flag that the body names, turned off',
    body: z.object({ name: wireName }),
  },
  ({ call, set, body }) => editFlag(call, set, 'revive a flag', (draft) => reviveFlag(draft, body.name)),
);

const reviveByPath = setRoute(
  {
    ...reviving,
    path: '/api/admin/archive/revive/{name}',
    operation: 'reviveFlag',
    summary: 'Bring back an archived flag, turned off',
  },
  ({ call, set }) => editFlag(call, set, 'revive a flag', (draft) => reviveFlag(draft, call.param('name'))),
);

export const archiveRoutes: readonly Route[] = [archiveFeature, listArchive, reviveByBody, reviveByPath];
