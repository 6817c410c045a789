import * as z from 'zod';
import { aliasesOf } from '../../lib/access/aliases.ts';
import {
  addSet,
  newSet,
  removeSet,
  setNameSchema,
  timeZoneSchema,
  updateSet,
  visibleSets,
  withSettings,
} from '../../lib/access/sets.ts';
import { featureSchema, featuresOf, featuresSchema, replaceFeatures } from '../../lib/dialects/flipper/features.ts';
import { checkRevision } from '../../lib/editing/edit-set.ts';
import { describeImpact } from '../../lib/editing/impact.ts';
import { showImpact } from '../../lib/editing/plan.ts';
import { impactSchema } from '../../lib/editing/plan-schema.ts';
import { flagFinding } from '../../lib/finding.ts';
import { editOpenSet } from '../../lib/http/edit-open-set.ts';
import { parseIfMatch, requireIfMatch } from '../../lib/http/if-match.ts';
import { impactHeaders } from '../../lib/http/impact-headers.ts';
import { queryBoolean } from '../../lib/http/input.ts';
import { type Route, route, setRoute } from '../../lib/http/route.ts';
import { quote } from '../../lib/refusal.ts';
import { ROLLOUT_HASHES, type SetRecord } from '../../lib/store/catalog.ts';

const settingsSchema = z.strictObject({
  public: z.boolean().optional(),
  timeZone: timeZoneSchema.optional(),
  rolloutHash: z.enum(ROLLOUT_HASHES).nullish().describe('The hash of new rollouts. Null leaves it to Guidon'),
});
const setSchema = z.object({
  channelSet: z.string(),
  public: z.boolean(),
  timeZone: z.string(),
  rolloutHash: z.enum(ROLLOUT_HASHES).optional(),
});

function present(set: SetRecord): z.output<typeof setSchema> {
  return { channelSet: set.name, public: set.public, timeZone: set.timeZone, rolloutHash: set.rolloutHash };
}

const listSets = route(
  {
    method: 'GET',
    path: '/sets',
    operation: 'listSets',
    summary: 'List the public sets, and those that the key covers',
    group: 'flipper',
    role: 'evaluate',
    open: true,
    lookup: true,
    sdk: true,
    response: z.object({ featureSets: z.array(z.string()) }).meta({ title: 'SetList' }),
  },
  ({ call }) => ({ featureSets: visibleSets(call.catalog, call.admission.key).map(({ name }) => name) }),
);

const createSet = route(
  {
    method: 'POST',
    path: '/set',
    operation: 'createSet',
    summary: 'Create a set',
    group: 'flipper',
    role: 'admin',
    body: settingsSchema.extend({ channelSet: setNameSchema }),
    status: 201,
    response: setSchema,
  },
  async ({ call, body: { channelSet, ...settings } }) => {
    const set = newSet(channelSet, settings);
    await call.editCatalog('create a set', (draft) => addSet(draft, call.key, set));
    return present(set);
  },
);

const getSet = setRoute(
  {
    method: 'GET',
    path: '/set/{set_id}',
    operation: 'getSet',
    summary: "Read a set's features and the share of users who have each",
    group: 'flipper',
    role: 'read',
    response: z.object({ version: z.literal(1), features: z.record(z.string(), featureSchema), ETag: z.string() }),
  },
  ({ set }) => ({ version: 1 as const, features: featuresOf(set.content, set.now), ETag: String(set.revision) }),
);

const replaceSet = setRoute(
  {
    method: 'PUT',
    path: '/set/{set_id}',
    operation: 'replaceSet',
    summary: "Replace a set's features, and archive those left out",
    group: 'flipper',
    role: 'write',
    headers: ['If-Match'],
    body: z.object({ features: featuresSchema }),
    response: z.object({ ETag: z.string() }),
  },
  async ({ call, set, body }) => {
    requireIfMatch(call);
    // Feature Flipper's clients expect its own buckets, unless the set asks for others in so many words.
    const setting = { now: call.now, hash: set.record.rolloutHash ?? 'canary' };
    await editOpenSet(set, 'replace the features', (draft, _base, warn) => {
      for (const [name, { pctUsers = 0 }] of body.features) {
        if (pctUsers === 0 || pctUsers >= 0.005) continue;
        warn(
          flagFinding(
            'fraction',
            name,
            `Flag ${quote(name)}: ${pctUsers} rounds to 0%, which is nobody. The least is 0.01.`,
            'pctUsers',
          ),
        );
      }
      replaceFeatures(draft, body.features, setting);
    });
    // Feature Flipper's own UI sends this header back with its next save.
    call.replyHeaders.ETag = `"${set.revision}"`;
    return { ETag: String(set.revision) };
  },
);

const configureSet = setRoute(
  {
    method: 'PATCH',
    path: '/set/{set_id}',
    operation: 'configureSet',
    summary: 'Make a set public or private, or change its time zone or the hash of its new rollouts',
    group: 'guidon',
    role: 'admin',
    query: z.object({ dryRun: queryBoolean.default(false) }),
    body: settingsSchema,
    response: setSchema.extend(impactSchema.partial().shape),
  },
  async ({ call, set, body, query }) => {
    const { record, content } = set;
    const updated = query.dryRun
      ? withSettings(record, body)
      : await call.editCatalog('configure a set', (draft) => updateSet(draft, record, body));
    const aliases = aliasesOf(call.catalog, record);
    const impact = describeImpact({ set: record, content }, { set: updated, content }, { aliases, now: call.now });
    if (!query.dryRun) Object.assign(call.replyHeaders, impactHeaders(impact));
    return { ...present(updated), ...(impact.reach.length > 0 && showImpact(impact)) };
  },
);

const deleteSet = setRoute(
  {
    method: 'DELETE',
    path: '/set/{set_id}',
    operation: 'deleteSet',
    summary: 'Delete a set and its aliases',
    group: 'flipper',
    role: 'admin',
    headers: ['If-Match'],
    response: setSchema,
  },
  async ({ call, set }) => {
    requireIfMatch(call);
    checkRevision({ set: set.record, ifRevision: parseIfMatch(call) }, set.revision);
    await call.editCatalog('delete a set', (draft) => removeSet(draft, set.record));
    return present(set.record);
  },
);

export const setsRoutes: readonly Route[] = [listSets, createSet, getSet, replaceSet, configureSet, deleteSet];
