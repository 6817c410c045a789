import * as z from 'zod';
import { checkSchema } from '../../lib/dialects/izanami/checks.ts';
import {
  copyFeatures,
  copySchema,
  createFeature,
  deleteFeature,
  deleteFeatures,
  liveFlag,
  updateFeature,
} from '../../lib/dialects/izanami/edits.ts';
import { type Feature, featureSchema, toFeature } from '../../lib/dialects/izanami/feature.ts';
import { namedFeatureSchema, writtenFeatureSchema } from '../../lib/dialects/izanami/feature-schema.ts';
import {
  listReply,
  matching,
  pageOf,
  pageQuerySchema,
  pageSchemaOf,
  patternQuerySchema,
  patternSchema,
} from '../../lib/dialects/izanami/listing.ts';
import { patched, patchSchema } from '../../lib/dialects/izanami/patch.ts';
import { flagFinding } from '../../lib/finding.ts';
import { editOpenSet } from '../../lib/http/edit-open-set.ts';
import { HEADERS } from '../../lib/http/headers.ts';
import { queryBoolean } from '../../lib/http/input.ts';
import type { OpenSet } from '../../lib/http/open-set.ts';
import { type Route, route, setRoute } from '../../lib/http/route.ts';
import type { SetDraft } from '../../lib/model/content.ts';
import { parse } from '../../lib/model/parse.ts';
import type { Flag } from '../../lib/model/schemas.ts';
import { quote } from '../../lib/refusal.ts';
import { checkPage } from '../izanami-checks.ts';
import { reads, writes } from './izanami-contracts.ts';
import { fileRoutes } from './izanami-files.ts';
import { scriptRoutes } from './izanami-scripts.ts';

const countSchema = z.object({ count: z.int() });
const oneFeature = { path: '/api/features/{id}', response: featureSchema };

async function editFeature(
  set: OpenSet,
  action: string,
  edit: (draft: SetDraft, timeZone: string) => Flag,
): Promise<Feature> {
  const { timeZone } = set.record;
  const { result } = await editOpenSet(set, action, (draft, { content }, warn) => {
    const flag = edit(draft, timeZone);
    const isRenamed = !content.flags.has(flag.name) && content.flags.size === draft.flags.size;
    if (isRenamed && flag.enabled && flag.variants.filter(({ weight }) => weight > 0).length > 1) {
      const message = `Flag ${quote(flag.name)} deals its variants by its name, so under the new one users swap variants.`;
      warn(flagFinding('variants_move', flag.name, message, 'name'));
    }
    return flag;
  });
  return toFeature(result, timeZone);
}

const list = setRoute(
  {
    ...reads,
    path: '/api/features',
    operation: 'izanamiListFeatures',
    summary: 'List a page of features, with their verdicts if active is true',
    headers: [HEADERS.toggles],
    query: pageQuerySchema.extend({ active: queryBoolean.default(false) }),
    response: pageSchemaOf(featureSchema.extend(checkSchema.partial().shape)),
  },
  ({ call, set, query }) => {
    if (query.active) return checkPage(call, set, query);
    const { results, metadata } = pageOf(matching(set.compiled.flags, query.pattern), query);
    const features = results.map(({ definition }) => toFeature(definition, set.record.timeZone));
    return listReply(JSON.stringify({ results: features, metadata }));
  },
);

const count = setRoute(
  {
    ...reads,
    path: '/api/counts/features',
    operation: 'izanamiCountFeatures',
    summary: 'Count the features',
    query: patternQuerySchema,
    response: countSchema,
  },
  ({ set, query }) => ({ count: matching(set.compiled.flags, query.pattern).length }),
);

const create = setRoute(
  {
    ...writes,
    method: 'POST',
    path: '/api/features',
    operation: 'izanamiCreateFeature',
    summary: 'Create a feature',
    body: namedFeatureSchema,
    status: 201,
    response: featureSchema,
  },
  ({ set, body }) => editFeature(set, 'create a flag', (draft, zone) => createFeature(draft, body, zone)),
);

const get = setRoute(
  { ...reads, ...oneFeature, operation: 'izanamiGetFeature', summary: 'Read a feature' },
  ({ call, set }) => toFeature(liveFlag(set.content, call.param('id')), set.record.timeZone),
);

const update = setRoute(
  {
    ...writes,
    ...oneFeature,
    method: 'PUT',
    operation: 'izanamiUpdateFeature',
    summary: 'Update a feature; another id renames it',
    body: writtenFeatureSchema,
  },
  ({ call, set, body }) =>
    editFeature(set, 'update a flag', (draft, zone) => updateFeature(draft, call.param('id'), body, zone)),
);

const patch = setRoute(
  {
    ...writes,
    ...oneFeature,
    method: 'PATCH',
    operation: 'izanamiPatchFeature',
    summary: 'Apply a JSON Patch to a feature',
    body: patchSchema,
  },
  ({ call, set, body }) =>
    editFeature(set, 'update a flag', (draft, zone) => {
      const id = call.param('id');
      // A patch may replace or fill the optional fields whether or not they are shown.
      const shown = { description: '', parameters: {}, ...toFeature(liveFlag(draft, id), zone) };
      const feature = parse(writtenFeatureSchema, patched(shown, body), 'feature after the patch');
      return updateFeature(draft, id, { ...feature, description: feature.description ?? '' }, zone);
    }),
);

const remove = setRoute(
  { ...writes, ...oneFeature, method: 'DELETE', operation: 'izanamiDeleteFeature', summary: 'Delete a feature' },
  ({ call, set }) => editFeature(set, 'delete a flag', (draft) => deleteFeature(draft, call.param('id'))),
);

const removeMatching = setRoute(
  {
    ...writes,
    method: 'DELETE',
    path: '/api/features',
    operation: 'izanamiDeleteFeatures',
    summary: 'Delete the features that match a pattern',
    query: z.object({ pattern: patternSchema }),
    response: countSchema,
  },
  async ({ set, query }) => {
    const { result } = await editOpenSet(set, 'delete flags', (draft) => deleteFeatures(draft, query.pattern));
    return { count: result };
  },
);

const copy = setRoute(
  {
    ...writes,
    method: 'POST',
    path: '/api/features/_copy',
    operation: 'izanamiCopyFeatures',
    summary: 'Copy a feature and all under it to another id',
    body: copySchema,
    response: z.object({ features: z.array(featureSchema) }),
  },
  async ({ set, body }) => {
    // Rendered before the commit, so that an answer that is too large refuses the copy too.
    const { result } = await editOpenSet(set, 'copy flags', (draft) => {
      const features = copyFeatures(draft, body).map((flag) => toFeature(flag, set.record.timeZone));
      return listReply(JSON.stringify({ features }));
    });
    return result;
  },
);

const health = route(
  {
    ...reads,
    role: 'none',
    path: '/api/_health',
    operation: 'izanamiHealth',
    summary: 'Answer if this instance can serve features',
    lookup: true,
    response: z.object({}),
  },
  async ({ call }) => {
    await call.read(call.services.store.catalog);
    return {};
  },
);

export const izanamiRoutes: readonly Route[] = [
  health,
  list,
  count,
  create,
  get,
  update,
  patch,
  remove,
  removeMatching,
  copy,
  ...fileRoutes,
  ...scriptRoutes,
];
