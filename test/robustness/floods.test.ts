import { expect, test } from 'vitest';
import { allRoutes } from '../../lambdas/routes.ts';
import { LIMITS } from '../../lib/model/limits.ts';
import { serveWithSmallHeap } from '../support/small-heap.ts';
import { examplesFor, send, succeeds } from './examples.ts';
import { fieldsOf, flooded, floodsOf, listOf, textOf } from './floods.ts';
import { HEAVY_SETS, heavyDocument, rampOf } from './heavy-sets.ts';
import { isLongRun } from './runs.ts';
import * as sample from './samples.ts';

const PATIENT = { timeout: 900_000 };
const { times } = sample;
const examples = examplesFor({ name: 'default', source: 'default', preview: 'none' });
const exampleOf = ({ operation }) => [examples[operation]].flat()[0];
const routeOf = (operation: string) => allRoutes.find((route) => route.operation === operation);
const limitOf = ({ takesContext, role }) =>
  takesContext ? LIMITS.contextBodyBytes : role === 'evaluate' ? LIMITS.appBodyBytes : LIMITS.bodyBytes;

/** Gives a function that sends a route its example with another body. */
async function startShop(document = sample.document) {
  const setNamed = await serveWithSmallHeap();
  await succeeds(setNamed().post('/api/admin/state/import', document));
  return (label: string, route, body: unknown) =>
    send(setNamed('default', label), route, { ...exampleOf(route), body });
}

const flag = { name: 'new', strategies: [{ name: 'default' }] };
const constrained = { name: 'new', constraints: [{ contextName: 'a', operator: 'IN' }] };
const customers = { id: 'new', activationStrategy: 'CUSTOMERS_LIST' };
const FLAG = [413, 'flag_size_limit'];

/** An operation, the body and the field that are flooded, and the status and code of the answer. */
const FLOODS = [
  ['replaceSet', {}, 'features', fieldsOf('{}'), 413, 'set_flags_limit'],
  ['replaceSet', {}, 'features.a', fieldsOf('1'), 400, 'invalid_request'],
  ['createAlias', {}, 'overrides', fieldsOf('true'), 413, 'set_flags_limit'],
  ['createFlag', flag, 'strategies', listOf('{"name":"a"}'), ...FLAG],
  ['createFlag', flag, 'strategies.0.parameters', fieldsOf('1'), ...FLAG],
  ['createFlag', flag, 'strategies.0', fieldsOf('1'), 400, 'invalid_request'],
  ['izanamiCreateFeature', {}, '', fieldsOf('1'), 400, 'invalid_request'],
  ['createFlag', flag, 'variants', listOf('{}'), ...FLAG],
  ['updateFlag', {}, 'dependencies', listOf('{"feature":""}'), ...FLAG],
  ['updateFlag', { strategies: [constrained] }, 'strategies.0.constraints.0.values', listOf('1'), ...FLAG],
  ['createSegment', constrained, 'constraints', listOf('{}'), 413, 'segment_size_limit'],
  ['updateSegment', constrained, 'constraints.0.values', listOf('1'), 413, 'segment_size_limit'],
  ['izanamiCreateFeature', customers, 'parameters.customers', listOf('1'), ...FLAG],
  ['izanamiPatchFeature', [{ op: 'add', path: '/a' }], '0.value', listOf('{}'), 413, 'patch_size_limit'],
  ['izanamiCreateScript', { id: 'new' }, 'source.script', textOf('a;'), 413, 'script_size_limit'],
  ['diffSets', { source: 'default' }, 'flags', listOf('1'), 400, 'invalid_request'],
  ['reportClientUsage', {}, 'bucket.toggles', fieldsOf('{}'), 202],
  ['validateFlagName', { name: 'new' }, 'ignored', fieldsOf('1'), 200],
];

test('under a 256 MB heap, a body of 4 MB of tiny items gets its answer beside the largest set', PATIENT, async () => {
  const ask = await startShop(heavyDocument(Object.values(HEAVY_SETS)[0]));
  for (const [operation, body, path, flood, status, code] of FLOODS) {
    const label = `${operation} ${path}`;
    const answer = await ask(label, routeOf(operation), flooded(body, path, flood, LIMITS.bodyBytes));
    expect.soft([answer.status, code && answer.body.code], label).toEqual([status, code]);
  }
});

test('under a 256 MB heap, every route refuses a body past its limit', PATIENT, async () => {
  const ask = await startShop();
  const longest = Buffer.alloc(10 * LIMITS.bodyBytes, ' ');
  for (const route of allRoutes.filter(({ body }) => body)) {
    const limit = limitOf(route);
    const isTenfold = isLongRun || limit < LIMITS.bodyBytes || route.operation === 'createFlag';
    const body = longest.subarray(0, isTenfold ? 10 * limit : limit + 1);
    expect.soft((await ask('too long', route, body)).status, route.operation).toBe(413);
  }
});

test('under a 256 MB heap, a set is not built at ten times its size to be refused', PATIENT, async () => {
  const set = (await serveWithSmallHeap())('default', 'tenfold');
  const refusal = async (request) => ((answer) => [answer.status, answer.body.code])(await request);
  const constraints = [{ contextName: 'userId', operator: 'IN', values: times(12_000, (id) => `u${id}`) }];
  const ramped = (steps: number) => ({
    name: 'ramped',
    strategies: [{ name: 'canary', parameters: { percentage: 1 }, constraints, ramp: rampOf(steps) }],
  });
  const SERVED = [413, 'set_served_size_limit'];
  expect(await refusal(set.post('/api/admin/features', ramped(3000)))).toEqual(SERVED);
  expect(await refusal(set.post('/api/admin/features', ramped(50_000)))).toEqual(FLAG);
  expect(await refusal(set.post('/api/admin/apply', { guidon: 1, features: [ramped(3000)] }))).toEqual(SERVED);
  expect(await refusal(set.post('/api/admin/state/import', { features: [ramped(3000)] }))).toEqual(SERVED);

  await succeeds(set.post('/api/admin/segments', { name: 'large', constraints }));
  const strategies = times(2000, () => ({ name: 'default', segments: [1] }));
  expect(await refusal(set.post('/api/admin/features', { name: 'repeats', strategies }))).toEqual(SERVED);
  expect(
    await refusal(set.post('/api/admin/features', '['.repeat(LIMITS.bodyBytes / 2).padEnd(LIMITS.bodyBytes, ']'))),
  ).toEqual([400, 'nesting_limit']);

  const features = Object.fromEntries(times(LIMITS.setFlags, (index) => [`all:${index}`, {}]));
  await succeeds(set.request('PUT', '/set/default', { headers: { 'if-match': '*' }, body: { features } }));
  expect(await refusal(set.post('/api/features/_copy', { from: 'all', to: 'copy' }))).toEqual([413, 'set_flags_limit']);
  const overrides = Object.fromEntries(Object.keys(features).map((name) => [name, true]));
  const pinAll = () => set.post('/set/default/aliases', { overrides });
  await succeeds(pinAll());
  expect(await refusal(pinAll())).toEqual([413, 'aliases_size_limit']);
});

test('under a 256 MB heap, a context at its limit is explained against thousands of constraints', PATIENT, async () => {
  const set = (await serveWithSmallHeap())('default', 'explained');
  const long = 'x'.repeat(30_000);
  const flagOf = (name: string, count: number, constraint: object) => ({
    name,
    enabled: true,
    strategies: [{ name: 'default', constraints: times(count, () => constraint) }],
  });
  const features = [
    ...times(5, (index) => flagOf(`n${index}`, 1600, { contextName: 'text', operator: 'NUM_GT', value: '1' })),
    ...times(5, (index) => flagOf(`l${index}`, 1200, { contextName: 'list', operator: 'IN', values: ['a'] })),
    flagOf('misspelt', 1, { contextName: `${long}y`, operator: 'IN', values: ['a'] }),
  ];
  await succeeds(set.post('/api/admin/state/import', { guidon: 1, features }));
  for (const properties of [{ text: long }, { list: times(100, () => long.slice(0, 300)) }, { [long]: 'a' }]) {
    const { body } = await succeeds(set.post('/api/admin/explain', { context: { properties } }));
    expect(body.features).toHaveLength(features.length);
  }
});

test.runIf(isLongRun).each(allRoutes.filter(({ body, upload }) => body && !upload))(
  'under a 256 MB heap, $operation answers whichever field fills its body',
  PATIENT,
  async (route) => {
    const ask = await startShop();
    const { body } = exampleOf(route);
    for (const [path, kind, flood] of floodsOf(body)) {
      const label = `${route.operation} ${path} ${kind}`;
      expect((await ask(label, route, flooded(body, path, flood, limitOf(route)))).status, label).toBeLessThan(500);
    }
  },
);
