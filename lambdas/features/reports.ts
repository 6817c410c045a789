import { unleashErrors } from '../../lib/dialects/unleash/errors.ts';
import { namesUnknownFlag, readReport, registrationSchema, reportSchema } from '../../lib/dialects/unleash/metrics.ts';
import type { Call } from '../../lib/http/call.ts';
import type { OpenSet } from '../../lib/http/open-set.ts';
import { type Contract, type Route, setRoute } from '../../lib/http/route.ts';
import { recordUsage } from '../../lib/usage/counts.ts';
import { noteServerSdk } from '../../lib/usage/server-sdks.ts';

type Endpoint = Pick<Contract, 'path' | 'operation' | 'role' | 'status'>;

const fromSdks = { method: 'POST', group: 'unleash', lookup: true, errors: unleashErrors } as const;
const serverSide = { role: 'read', status: 202 } as const;
const frontend = { role: 'evaluate', status: 200 } as const;

/** That a server SDK runs on a set decides the hash of its new rollouts. No SDK is refused for the sake of that. */
async function noteSdk({ route, services, now }: Call, set: OpenSet): Promise<void> {
  if (route.role !== serverSide.role) return;
  await noteServerSdk(services.store.table, set.record, now).catch((error: unknown) => {
    services.logger.warn('A server SDK could not be noted', { error });
  });
}

function registration(endpoint: Endpoint): Route {
  const summary = "Acknowledge an SDK's greeting";
  return setRoute({ ...fromSdks, ...endpoint, summary, body: registrationSchema }, ({ call, set }) =>
    noteSdk(call, set),
  );
}

function report(endpoint: Endpoint): Route {
  const summary = "Add an SDK's counts to the usage of the flags";
  return setRoute({ ...fromSdks, ...endpoint, summary, body: reportSchema }, async ({ call, set, body }) => {
    if (namesUnknownFlag(body, set.content)) await set.recheck();
    const { record, content } = set;
    await recordUsage(call.services.store.table, { id: record.id, content }, readReport(body, content), call.now);
    await noteSdk(call, set);
  });
}

export const reportRoutes: readonly Route[] = [
  registration({ ...serverSide, path: '/api/client/register', operation: 'registerClient' }),
  report({ ...serverSide, path: '/api/client/metrics', operation: 'reportClientUsage' }),
  registration({ ...frontend, path: '/api/frontend/client/register', operation: 'registerFrontend' }),
  report({ ...frontend, path: '/api/frontend/client/metrics', operation: 'reportFrontendUsage' }),
];
