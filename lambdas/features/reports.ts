import { unleashErrors } from '../../lib/dialects/unleash/errors.ts';
import { registrationSchema, reportSchema } from '../../lib/dialects/unleash/metrics.ts';
import { type Contract, type Route, setRoute } from '../../lib/http/route.ts';
import { recordUsage } from '../../lib/usage/counts.ts';

type Endpoint = Pick<Contract, 'path' | 'operation' | 'role' | 'status'>;

const fromSdks = { method: 'POST', group: 'unleash', lookup: true, errors: unleashErrors } as const;
const serverSide = { role: 'read', status: 202 } as const;
const frontend = { role: 'evaluate', status: 200 } as const;

function registration(endpoint: Endpoint): Route {
  const summary = "Acknowledge an SDK's greeting, of which nothing is kept";
  return setRoute({ ...fromSdks, ...endpoint, summary, body: registrationSchema }, () => {});
}

function report(endpoint: Endpoint): Route {
  const summary = "Add an SDK's counts to the usage of the flags";
  return setRoute({ ...fromSdks, ...endpoint, summary, body: reportSchema }, async ({ call, set, body }) => {
    if ([...body.flags.keys()].some((name) => !set.content.flags.has(name))) await set.recheck();
    await recordUsage(call.services.store.table, { id: set.record.id, content: set.content }, body, call.now);
  });
}

export const reportRoutes: readonly Route[] = [
  registration({ ...serverSide, path: '/api/client/register', operation: 'registerClient' }),
  report({ ...serverSide, path: '/api/client/metrics', operation: 'reportClientUsage' }),
  registration({ ...frontend, path: '/api/frontend/client/register', operation: 'registerFrontend' }),
  report({ ...frontend, path: '/api/frontend/client/metrics', operation: 'reportFrontendUsage' }),
];
