import * as z from 'zod';
import {
  askedOf,
  type Check,
  checkedFeatureSchema,
  checkOf,
  checkSchema,
  contextSchema,
  toTree,
} from '../../lib/dialects/izanami/checks.ts';
import { idMissing, izanamiErrors } from '../../lib/dialects/izanami/errors.ts';
import {
  listReply,
  matching,
  pageQuerySchema,
  pageSchemaOf,
  patternQuerySchema,
} from '../../lib/dialects/izanami/listing.ts';
import type { Call } from '../../lib/http/call.ts';
import { HEADERS } from '../../lib/http/headers.ts';
import { queryBoolean } from '../../lib/http/input.ts';
import type { OpenSet } from '../../lib/http/open-set.ts';
import type { Reply } from '../../lib/http/reply.ts';
import { type Route, setRoute } from '../../lib/http/route.ts';
import { type JsonObject, jsonObjectSchema } from '../../lib/model/schemas.ts';
import { checkedFeatures, checkPage, mayRead } from '../izanami-checks.ts';
import { verdictFor, verdictsFor } from '../verdicts.ts';

const forApps = {
  group: 'izanami',
  errors: izanamiErrors,
  role: 'evaluate',
  lookup: true,
  takesContext: true,
  headers: [HEADERS.toggles],
} as const;

const treeQuerySchema = patternQuerySchema.extend({ flat: queryBoolean.default(false) });

const oneFeature = { ...forApps, path: '/api/features/{id}/check', response: checkSchema };
const tree = {
  ...forApps,
  path: '/api/tree/features',
  query: treeQuerySchema,
  response: z.union([jsonObjectSchema, z.array(checkedFeatureSchema)]),
};

async function check(call: Call, set: OpenSet, context?: JsonObject): Promise<Check> {
  const id = call.param('id');
  const verdict = await verdictFor(call, set, askedOf(context), id);
  if (!verdict) throw idMissing('feature', id);
  return checkOf(verdict, mayRead(call));
}

async function checkTree(
  call: Call,
  set: OpenSet,
  { pattern, flat }: z.output<typeof treeQuerySchema>,
  context?: JsonObject,
): Promise<Reply> {
  const verdicts = await verdictsFor(call, set, askedOf(context), ({ flags }) => matching(flags, pattern));
  const isFeature = (id: string): boolean => set.compiled.get(id) !== undefined;
  return listReply(JSON.stringify(flat ? checkedFeatures(call, set, verdicts) : toTree(verdicts, isFeature)));
}

export const izanamiCheckRoutes: readonly Route[] = [
  setRoute(
    { ...oneFeature, method: 'GET', operation: 'izanamiCheck', summary: 'Check a feature without a context' },
    ({ call, set }) => check(call, set),
  ),
  setRoute(
    {
      ...oneFeature,
      method: 'POST',
      operation: 'izanamiCheckWithContext',
      summary: 'Check a feature for a context',
      body: contextSchema,
    },
    ({ call, set, body }) => check(call, set, body),
  ),
  setRoute(
    {
      ...forApps,
      method: 'POST',
      path: '/api/features/_checks',
      operation: 'izanamiCheckFeatures',
      summary: 'Check a page of features for a context',
      query: pageQuerySchema,
      body: contextSchema,
      response: pageSchemaOf(checkedFeatureSchema),
    },
    ({ call, set, query, body }) => checkPage(call, set, query, body),
  ),
  setRoute(
    { ...tree, method: 'GET', operation: 'izanamiTree', summary: 'Check features without a context, as a tree' },
    ({ call, set, query }) => checkTree(call, set, query),
  ),
  setRoute(
    {
      ...tree,
      method: 'POST',
      operation: 'izanamiTreeWithContext',
      summary: 'Check features for a context, as a tree',
      body: contextSchema,
    },
    ({ call, set, query, body }) => checkTree(call, set, query, body),
  ),
];
