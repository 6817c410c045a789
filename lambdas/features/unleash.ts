import { ClientFeatures, clientFeaturesSchema, formatVersionFor } from '../../lib/dialects/unleash/client-features.ts';
import { clientFlagSchema } from '../../lib/dialects/unleash/client-flag.ts';
import { unleashErrors } from '../../lib/dialects/unleash/errors.ts';
import { filterQuerySchema, parseFilter } from '../../lib/dialects/unleash/filter.ts';
import type { OpenSet } from '../../lib/http/open-set.ts';
import { type Route, setRoute } from '../../lib/http/route.ts';
import { liveFlag } from '../../lib/model/content.ts';
import { type Source, sdkFlag } from '../../lib/portability/sdk-flag.ts';

const clientApi = { method: 'GET', group: 'unleash', role: 'read', lookup: true, errors: unleashErrors } as const;

function sourceOf({ content, record, now }: OpenSet): Source {
  return { content, timeZone: record.timeZone, now };
}

const listClientFeatures = setRoute(
  {
    ...clientApi,
    path: '/api/client/features',
    operation: 'listClientFeatures',
    summary: "Give a server SDK every live flag's rules",
    query: filterQuerySchema,
    headers: ['Unleash-Client-Spec'],
    response: clientFeaturesSchema,
  },
  ({ call, set }) => {
    const version = formatVersionFor(call.header('unleash-client-spec'));
    return ClientFeatures.of(set.compiled, sourceOf(set)).reply(version, parseFilter(call.event));
  },
);

const getClientFeature = setRoute(
  {
    ...clientApi,
    path: '/api/client/features/{name}',
    operation: 'getClientFeature',
    summary: 'Show one flag as server SDKs get it, with its segments written out',
    response: clientFlagSchema,
  },
  async ({ call, set }) => {
    const name = call.param('name');
    if (!set.compiled.get(name)) await set.recheck();
    return sdkFlag(liveFlag(set.content, name), sourceOf(set), 1);
  },
);

export const unleashClientRoutes: readonly Route[] = [listClientFeatures, getClientFeature];
