import * as z from 'zod';
import {
  evaluationRequestSchema,
  evaluationSchema,
  featureListSchema,
  toEvaluation,
  toFeatureList,
} from '../../lib/dialects/flipper/evaluation.ts';
import { HEADERS } from '../../lib/http/headers.ts';
import { type Route, setRoute } from '../../lib/http/route.ts';
import { verdictsFor } from '../verdicts.ts';

const forApps = { role: 'evaluate', open: true, lookup: true, sdk: true, headers: [HEADERS.toggles] } as const;

const getFeatures = setRoute(
  {
    ...forApps,
    method: 'GET',
    path: '/set/{set_id}/features',
    operation: 'getFeatures',
    summary: 'List the features that a user has, or with no user those that everybody has',
    group: 'flipper',
    query: z.object({ user_id: z.string().optional() }),
    response: featureListSchema,
  },
  async ({ call, set, query }) => {
    return toFeatureList(await verdictsFor(call, set, { context: { userId: query.user_id }, anonymous: 'everyone' }));
  },
);

const evaluate = setRoute(
  {
    ...forApps,
    method: 'POST',
    path: '/set/{set_id}/evaluate',
    operation: 'evaluate',
    summary: 'List the features that are on for a context, with their variants and versions',
    group: 'guidon',
    body: evaluationRequestSchema,
    takesContext: true,
    response: evaluationSchema,
  },
  async ({ call, set, body: { context = {}, at } = {} }) => {
    const verdicts = await verdictsFor(call, set, { context, at });
    return toEvaluation(set.revision, verdicts);
  },
);

export const flipperRoutes: readonly Route[] = [getFeatures, evaluate];
