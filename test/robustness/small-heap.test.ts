import { expect, test } from 'vitest';
import { allRoutes } from '../../lambdas/routes.ts';
import { serveWithSmallHeap } from '../support/small-heap.ts';
import { examplesFor, send } from './examples.ts';
import { HEAVY_SETS, heavyDocument, RARER_HEAVY_SETS } from './heavy-sets.ts';
import { isLongRun } from './runs.ts';
import * as sample from './samples.ts';

const PATIENT = { timeout: 900_000 };
const routeOf = (operation: string) => allRoutes.find((route) => route.operation === operation);

/** Every write, in an order in which each finds what it needs. */
const WRITES = `createSet configureSet createKey revokeKey createAlias
  startRamp pauseRamp resumeRamp abortRamp setRollout
  switchFlag enableFlag toggleFlag disableFlag markFlagStale markFlagActive
  createSegment updateSegment deleteSegment createFlag updateFlag reviveNamedFlag archiveFlag reviveFlag
  tagFlag untagFlag createTag deleteTag createTagType updateTagType deleteTagType
  izanamiCreateFeature izanamiPatchFeature izanamiCopyFeatures izanamiDeleteFeature izanamiUploadFeatures
  izanamiCreateScript izanamiUpdateScript izanamiPatchScript izanamiUploadScripts izanamiDeleteScript
  importSet applyDocument promoteFlags izanamiUpdateFeature replaceSet restoreRevision izanamiDeleteFeatures
  deleteAlias deleteSet`.split(/\s+/);

const parent = { params: { name: 'parent' } };
const everything = { query: { pageSize: '10000', active: 'true' } };

/** Where the usual example would not reach the whole set, or would meet what an earlier write has done. */
function heavierExamples({ features }) {
  const toggles = Object.fromEntries(features.map(({ name }) => [name, { yes: 1, no: 1, variants: { 0: 1 } }]));
  const pins = Object.fromEntries(features.slice(7, 1000).map(({ name }) => [name, true]));
  return {
    ...Object.fromEntries(['enableFlag', 'toggleFlag', 'disableFlag'].map((operation) => [operation, parent])),
    reportClientUsage: { body: { bucket: { toggles } } },
    listFlags: {},
    listClientFeatures: {},
    getAliasPage: { query: { user_id: 'me' } },
    izanamiListFeatures: everything,
    izanamiCheckFeatures: { query: { pageSize: '10000' }, body: { id: 'me' } },
    izanamiDownloadFeatures: {},
    getHistory: {},
    listEvents: { query: { limit: '1000' } },
    explainVerdicts: { body: { context: { ...sample.context, properties: { a: 'x'.repeat(512) } } } },
    diffSets: { body: { source: 'source' } },
    revokeKey: { params: { name: 'large-new' } },
    reviveFlag: { params: { name: 'shop' } },
    replaceSet: { body: { features: { only: { pctUsers: 1 } } } },
    createAlias: { body: { overrides: pins } },
    updateSegment: {
      params: { id: '2' },
      body: { constraints: [{ contextName: 'a', operator: 'IN', values: ['b'] }] },
    },
    deleteSegment: { params: {} },
    createSegment: { body: { name: 'new', constraints: [] } },
    izanamiCopyFeatures: { body: { from: 'shop:cart', to: 'cart' } },
    izanamiUpdateFeature: { params: { id: 'parent' }, body: { ...sample.izanamiFeatures[0], id: 'elder' } },
    izanamiUpdateScript: { params: { id: 'gate' }, body: { ...sample.script, name: 'door' } },
    izanamiDeleteScript: { params: { id: 'door' } },
    importSet: { body: { guidon: 1, features: [{ name: 'imported' }] } },
    applyDocument: { body: { guidon: 1, features: [{ name: 'applied' }] } },
    restoreRevision: { body: { revision: 1 } },
    izanamiDeleteFeatures: { query: { pattern: '*' } },
  };
}

test('the walk knows every write', () => {
  const writes = allRoutes.filter(({ writes }) => writes).map(({ operation }) => operation);
  expect(WRITES.toSorted()).toEqual(writes.toSorted());
});

test.each(Object.entries({ ...HEAVY_SETS, ...(isLongRun && RARER_HEAVY_SETS) }))(
  'under a 256 MB heap, every route answers on the largest set of %s',
  PATIENT,
  async (shape, filling) => {
    const setNamed = await serveWithSmallHeap();
    const set = setNamed('large', `${shape}:`);
    const document = heavyDocument(filling);
    const steps = [{ percentage: 50, at: '2090-01-01T00:00:00Z' }];
    for (const channelSet of ['large', 'source']) await set.post('/set', { channelSet });
    await setNamed('source').post('/api/admin/features', { name: 'promoted' });
    expect((await set.post('/api/admin/state/import', document)).status).toBe(202);
    for (const name of ['ramped', 'paused']) await set.put(`/api/admin/features/${name}/ramp`, { steps });
    await set.post('/api/admin/features/paused/ramp/pause');
    await set.post('/set/large/aliases', { alias_id: 'large-link' });

    const examples = { ...examplesFor({ name: 'large', source: 'source' }), ...heavierExamples(document) };
    for (const route of [...allRoutes.filter(({ writes }) => !writes), ...WRITES.map(routeOf)]) {
      const [example] = [examples[route.operation]].flat();
      expect(example, `${route.operation} needs an example`).toBeDefined();
      if (route.operation === 'promoteFlags') {
        example.body.preview = (await set.post('/api/admin/diff', { source: 'source' })).body.preview;
      }
      if (route.operation === 'deleteSegment') {
        example.params.id = (await set.post('/api/admin/segments', { name: 'brief', constraints: [] })).body.id;
      }
      const { status, text } = await send(set, route, example);
      expect.soft(status, `${route.operation}: ${text.slice(0, 300)}`).toBeLessThan(300);
    }
  },
);
