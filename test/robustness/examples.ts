import { expect } from 'vitest';
import * as sample from './samples.ts';

/** What a request varies in. Path parameters are as they travel, percent-encoded. */
export interface Example {
  params?: Record<string, string>;
  query?: Record<string, string>;
  headers?: Record<string, string>;
  body?: unknown;
}

const { context, script, tag } = sample;
const steps = [
  { percentage: 20, at: 'now' },
  { percentage: 50, at: '2090-01-01T09:00', timeZone: 'Asia/Tokyo' },
];
const page = { pattern: 'shop*,*t', page: '1', pageSize: '5' };
const filter = { tag: 'team:red', project: 'default', namePrefix: 's' };
const dryRun = { dryRun: 'false' };
const later = '2090-01-01T00:00:00Z';
const izanamiContext = { id: 'me', ...context.properties };
const greeting = { body: { appName: 'app', instanceId: 'one' } };
const usage = { body: { bucket: { stop: later, toggles: { shop: { yes: 1, no: 2, variants: { a: 1 } } } } } };
const ofrep = { params: { key: 'parent' }, body: { context: { targetingKey: 'me', ...context.properties } } };
const named = (name: string, more: Example = {}) => ({ params: { name }, ...more });
const withId = (id: string, more: Example = {}) => ({ params: { id }, ...more });
const alike = (operations: string, example: Example) =>
  Object.fromEntries(operations.split(' ').map((operation) => [operation, example]));

/** Working requests for each operation, against the set that `newShop` makes. */
export function examplesFor({ name, source, preview }): Record<string, Example | Example[]> {
  return {
    ...alike(
      'listSets getSet deleteSet getHealth izanamiHealth getOpenApi listAliases deleteAlias getConsole listKeys',
      {},
    ),
    ...alike('getOwnKey describeSets describeAliases listArchivedFlags listTags listTagTypes listSegments', {}),
    ...alike('getClientFeature getFlag listFlagTags toggleFlag enableFlag disableFlag archiveFlag', named('shop')),
    ...alike('markFlagStale markFlagActive', named('shop')),
    ...alike('registerClient registerFrontend', greeting),
    ...alike('reportClientUsage reportFrontendUsage', usage),
    ...alike('listClientFeatures listFlags', { query: filter }),
    ...alike('ofrepEvaluateFlag ofrepEvaluateFlags', ofrep),
    createSet: { body: { channelSet: `${name}-new`, public: true, timeZone: 'Asia/Tokyo' } },
    replaceSet: { body: { features: { parent: {}, shop: { description: 'd', pctUsers: 0.5 }, new: { pctUsers: 1 } } } },
    configureSet: { body: { public: true, timeZone: 'America/New_York' } },
    createAlias: { body: { alias_id: `${name}-new-link`, expiresAt: later, overrides: { shop: true } } },
    getAliasPage: { query: { user_id: 'me', q: 'shop', page: '1' } },
    getFeatures: { query: { user_id: 'me' } },
    evaluate: { body: { context: { ...context, attributes: [{ name: 'a', value: 'b' }] }, at: later } },
    getFrontendToggles: { query: { userId: 'me', remoteAddress: '192.0.2.1', 'properties[plan]': 'pro' } },
    postFrontendToggles: { body: { context } },

    ...alike('izanamiCountFeatures izanamiDownloadFeatures izanamiDownloadScripts', { query: { pattern: '*a*' } }),
    ...alike('izanamiGetFeature izanamiDeleteFeature izanamiCheck', withId('shop:cart')),
    ...alike('izanamiGetScript izanamiDeleteScript', withId('gate')),
    izanamiListFeatures: { query: { ...page, active: 'true' } },
    izanamiCreateFeature: sample.izanamiFeatures.map((body) => ({ body })),
    izanamiUpdateFeature: sample.izanamiFeatures.map((body) => withId('parent', { body })),
    izanamiPatchFeature: withId('shop:cart', { body: sample.patch }),
    izanamiDeleteFeatures: { query: { pattern: 'shop:*' } },
    izanamiCopyFeatures: { body: { from: 'shop', to: 'store', default: true } },
    izanamiUploadFeatures: { query: { strategy: 'Replace' }, body: sample.izanamiFeatures },
    izanamiUploadScripts: { query: { strategy: 'Keep' }, body: [script, { ...script, id: 'new' }] },
    izanamiListScripts: { query: page },
    izanamiCreateScript: { body: { ...script, id: 'new' } },
    izanamiUpdateScript: withId('gate', { body: { ...script, id: 'new' } }),
    izanamiPatchScript: withId('gate', { body: [{ op: 'copy', from: '/name', path: '/id' }] }),
    izanamiCheckWithContext: withId('shop', { body: izanamiContext }),
    izanamiCheckFeatures: { query: page, body: izanamiContext },
    izanamiTree: { query: { pattern: '*', flat: 'false' } },
    izanamiTreeWithContext: { query: { pattern: '*', flat: 'true' }, body: izanamiContext },

    createKey: {
      body: { name: `${name}-new`, role: 'read', sets: ['a*'], secret: `${name}-secret`, expiresAt: later },
    },
    revokeKey: named(name),
    getConsoleFile: { params: { file: 'icon.svg' } },
    getHistory: { query: { flag: 'shop', from: '2', limit: '5' } },
    restoreRevision: [{ revision: 1, flag: 'ramped' }, { revision: 1 }].map((body) => ({ query: dryRun, body })),
    diffSets: { body: { source, flags: ['shop'] } },
    promoteFlags: { body: { source, preview } },
    setRollout: named('paused', { query: dryRun, body: { percentage: 30, enable: true } }),
    startRamp: named('ramped', { query: dryRun, body: { steps, timeZone: 'UTC' } }),
    getRamp: named('ramped'),
    switchFlag: named('parent', { query: dryRun, body: { enabled: false } }),
    ...alike('pauseRamp abortRamp', named('ramped', { query: dryRun, body: {} })),
    resumeRamp: named('paused', { query: dryRun, body: {} }),
    explainVerdicts: [
      { flag: 'shop', revision: 1, at: later },
      { anonymous: 'everyone', from: 'p', limit: 3 },
    ].map((body) => ({ body: { ...body, context } })),
    applyDocument: { query: { ...dryRun, prune: 'true' }, body: sample.document },
    checkStore: { query: { from: 'commits.1.default', limit: '3' } },
    getSetUsage: { query: { hours: '24' } },
    getFlagUsage: named('shop', { query: { hours: '24' } }),

    createFlag: { body: { ...sample.flag, name: 'new' } },
    updateFlag: named('shop', { body: sample.flag }),
    ...alike('validateFlagName validateSegmentName', { body: { name: 'new' } }),
    reviveNamedFlag: { body: { name: 'old' } },
    reviveFlag: named('old'),
    tagFlag: named('parent', { body: tag }),
    ...alike('untagFlag listTagsOfType getTag deleteTag', { params: { name: 'shop', ...tag } }),
    createTag: { body: { ...tag, value: 'blue' } },
    ...alike('getTagType deleteTagType', named('team')),
    ...alike('createTagType validateTagType', { body: { ...sample.tagType, name: 'new' } }),
    updateTagType: named('team', { body: sample.tagType }),
    ...alike('getSegment deleteSegment', withId('2')),
    createSegment: { body: { ...sample.segment, name: 'new' } },
    updateSegment: withId('1', { body: { id: 1, ...sample.segment } }),
    ...alike('listEvents listFlagEvents', named('shop', { query: { limit: '10', before: '9000000' } })),
    exportSet: {},
    importSet: [sample.document, sample.unleashExport, sample.clientFeatures].map((body, index) => ({
      query: { ...dryRun, drop: String(index === 0), keep: 'false', environment: 'production' },
      body,
    })),
  };
}

export const isNdjson = (route) => route.upload === 'application/x-ndjson';

/** Sends an example to a set, whose alias is named after it. */
export function send(set, route, { params, query, headers, body }: Example) {
  const all = { set_id: set.name, alias_id: `${set.name}-link`, ...params };
  const path = route.path.replace(/\{(\w+)\}/g, (_, name) => all[name]);
  const isFile = isNdjson(route) && !(body instanceof Uint8Array);
  return set.request(route.method, query ? `${path}?${new URLSearchParams(query)}` : path, {
    headers: { 'if-match': '*', ...headers },
    body: isFile ? sample.ndjson(body) : body,
  });
}

export async function succeeds(request) {
  const answer = await request;
  expect(answer.status, answer.text.slice(0, 500)).toBeLessThan(300);
  return answer;
}

/** A set with something for every route to work on, an alias, a key, and a preview of a promotion from `source`. */
export async function newShop(guidon, source?: string) {
  const set = await guidon.newSet({ timeZone: 'Europe/Paris' });
  await succeeds(set.post('/api/admin/state/import', sample.document));
  if (!source) return set;
  for (const name of ['ramped', 'paused']) await succeeds(set.put(`/api/admin/features/${name}/ramp`, { steps }));
  await succeeds(set.post('/api/admin/features/paused/ramp/pause'));
  await succeeds(set.post(`/set/${set.name}/aliases`, { alias_id: `${set.name}-link`, overrides: { parent: true } }));
  await succeeds(set.post('/api/admin/keys', { name: set.name, role: 'read' }));
  const { preview } = (await succeeds(set.post('/api/admin/diff', { source }))).body;
  const { id } = (await guidon.services.store.catalog.log.load()).content.sets.get(set.name);
  return { ...set, id, source, preview };
}
