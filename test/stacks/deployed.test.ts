import { randomBytes } from 'node:crypto';
import { createServer } from 'node:http';
import { setTimeout as sleep } from 'node:timers/promises';
import { afterAll, afterEach, beforeAll, describe, expect, it } from 'vitest';
import { DEMO_ALIAS, DEMO_SET } from '../../lib/local/demo.ts';
import { listen } from '../../lib/local/listening.ts';
import { dynamoClient, Table } from '../../lib/store/table.ts';
import { flipperClientCases } from '../support/flipper-client-cases.ts';
import { clientFor } from '../support/guidon.ts';
import { deployLocally } from './deployed.ts';
import { apisOf, methodsIn, resourcesOf, useApps } from './synthesis.ts';

const ORIGIN = 'https://app.example.com';
/** Another instance may refuse a new set or key for 50 ms. */
const RECHECK_MS = 60;

describe('the synthesized template and bundles, each in a process of its own', () => {
  const { synthesize } = useApps();
  let app: ReturnType<typeof synthesize>;
  let deployed: Awaited<ReturnType<typeof deployLocally>>;
  let root: ReturnType<typeof clientFor>;
  let plans: Awaited<ReturnType<typeof listen>>;

  beforeAll(async () => {
    plans = await listen(
      createServer((_, response) => response.end('pro')),
      0,
      '127.0.0.1',
    );
    app = synthesize({ 'guidon:allowedOrigins': ORIGIN, 'guidon:scriptHosts': new URL(plans.url).host });
    deployed = await deployLocally(app);
    root = clientFor(deployed.url);
  });
  afterAll(() => Promise.all([deployed?.close(), plans.close()]));
  afterEach(() => expect(deployed.lambdas.flatMap(({ door }) => door.denied.splice(0))).toEqual([]));

  async function newSet(name: string) {
    expect((await root.post('/set', { channelSet: name })).status).toBe(201);
    await sleep(RECHECK_MS);
    return clientFor(deployed.url, { set: name });
  }

  it.each(flipperClientCases.slice(0, -1))('the public API %s', (_, check) => check(deployed.publicUrl));
  it.each(flipperClientCases)('the full API %s', (_, check) => check(deployed.url));

  it('the public API has no management route', async () => {
    const answer = await fetch(`${deployed.publicUrl}/set/${DEMO_SET}/aliases`, { method: 'POST' });
    expect(answer.status).toBe(404);
  });

  it('takes calls as generated SDKs make them: x-api-key, empty parameters, a type on GET and no body', async () => {
    await newSet('mobile');
    await root.put('/set/mobile', { features: { dark: { pctUsers: 1 } } }, { headers: { 'if-match': '0' } });
    const { secret } = (await root.post('/api/admin/keys', { name: 'app', role: 'evaluate', sets: ['mobile'] })).body;
    await sleep(RECHECK_MS);
    const headers = { 'x-api-key': secret, 'content-type': 'application/json', 'x-knora-feature-toggles': '' };
    const sdk = clientFor(deployed.publicUrl, { key: null, headers });
    expect((await sdk.get('/set/mobile/features?user_id=')).body).toEqual({ features: ['dark'] });
    expect((await sdk.post('/set/mobile/evaluate')).body.features).toEqual([{ name: 'dark' }]);
  });

  it('shows a write through one Lambda in another a second later', async () => {
    await newSet('shop');
    const lookUp = async () => (await clientFor(deployed.publicUrl).get('/set/shop/features')).body.features;
    expect(await lookUp()).toEqual([]);
    await root.put('/set/shop', { features: { checkout: { pctUsers: 1 } } }, { headers: { 'if-match': '0' } });
    await sleep(900);
    expect(await lookUp()).toEqual(['checkout']);
  });

  it('answers a preflight on every resource of both APIs, for the allowed origin only', async () => {
    const apis = apisOf(app.api);
    for (const [url, restApi] of [
      [deployed.url, apis.full],
      [deployed.publicUrl, apis.public],
    ]) {
      for (const path of Object.keys(restApi.Body.paths).filter((path) => !path.includes('+'))) {
        const { status, headers } = await fetch(url + path.replace(/\{\w+\}/g, 'x'), {
          method: 'OPTIONS',
          headers: { origin: ORIGIN },
        });
        expect([path, status, headers.get('access-control-allow-origin')]).toEqual([path, 204, ORIGIN]);
      }
    }
    const other = await root.get('/sets', { headers: { origin: 'https://other.example.com' } });
    expect(other.headers.has('access-control-allow-origin')).toBe(false);
  });

  it('answers an unknown route with 404 through the greedy path, even with an Authorization header', async () => {
    const { resource, functionId } = methodsIn(apisOf(app.api).full).find(({ method }) => method === 'ANY');
    const { statusCode, headers, body } = await deployed.lambdas
      .find(({ id }) => id === functionId)
      .invoke({
        httpMethod: 'GET',
        resource,
        path: '/no/such',
        pathParameters: { proxy: 'no/such' },
        headers: { Authorization: 'Bearer some-key', Origin: ORIGIN },
        requestContext: { requestId: '1', path: '/prod/no/such' },
      });
    expect([statusCode, JSON.parse(body).code]).toEqual([404, 'route_not_found']);
    expect(headers['Access-Control-Allow-Origin']).toBe(ORIGIN);
  });

  it('runs a script that was written through one Lambda in another, and lets it call the listed host', async () => {
    const set = await newSet('scripted');
    const script = `function enabled(context, enabled, disabled, http) {
      http.call({ url: '${plans.url}' }, (error, body) => (body === context.plan ? enabled() : disabled()));
    }`;
    const feature = { id: 'paid', enabled: true, activationStrategy: 'SCRIPT' };
    const write = (script) => set.post('/api/features', { ...feature, parameters: { type: 'javascript', script } });
    expect((await write('function enabled( {')).status).toBe(400);
    expect((await write(script)).status).toBe(201);

    const featuresOf = async (plan) => (await set.post('/set/scripted/evaluate', { context: { plan } })).body.features;
    expect(await featuresOf('pro')).toEqual([{ name: 'paid' }]);
    expect(await featuresOf('free')).toEqual([]);
  });

  it('loads the libraries for patterns, versions and addresses from beside a bundle', async () => {
    const set = await newSet('libraries');
    const constraints = [
      { contextName: 'userId', operator: 'REGEX', value: '^a+$' },
      { contextName: 'version', operator: 'SEMVER_GT', value: '1.2.3' },
      { contextName: 'remoteAddress', operator: 'IN_CIDR', values: ['192.0.2.0/24'] },
    ];
    await set.post('/api/admin/features', { name: 'f', enabled: true, strategies: [{ name: 'default', constraints }] });
    const context = { userId: 'aaa', version: '1.10.0', remoteAddress: '192.0.2.7' };
    expect((await set.post('/set/libraries/evaluate', { context })).body.features).toEqual([{ name: 'f' }]);
  });

  it('lets each Lambda write what it has to: commits, their parts, checkpoints and usage', async () => {
    const set = await newSet('busy');
    const noise = () => randomBytes(1500).toString('base64');
    const features = Object.fromEntries(
      Array.from({ length: 400 }, (_, n) => [`f${n}`, { description: noise(), pctUsers: 1 }]),
    );
    const hour = { start: new Date().toISOString(), stop: new Date().toISOString() };
    const report = { appName: 'a', instanceId: 'i', bucket: { ...hour, toggles: { f1: { yes: 1, no: 0 } } } };
    const answers = [
      await set.put('/set/busy', { features }, { headers: { 'if-match': '0' } }),
      await set.post('/set/busy/aliases', {}),
      await set.post('/api/admin/keys', { name: 'ci', role: 'write' }),
      await set.post('/api/admin/features/f1/toggle/off'),
      await set.post('/api/client/metrics', report),
      await set.post('/api/frontend/client/metrics', report),
    ];
    expect(answers.map(({ status }) => status)).toEqual([200, 201, 201, 200, 202, 200]);

    // Enough commits for a checkpoint of each log.
    for (let n = 0; n < 16; n++) {
      await set.post('/set/busy/aliases', {});
      await set.post('/api/features', { id: `n${n}`, enabled: true, activationStrategy: 'NO_STRATEGY' });
    }

    const done = (name) => [...deployed.lambda(name).door.allowed];
    expect(done('sets')).toEqual(expect.arrayContaining(['put part', 'put log#set', 'put log#catalog']));
    expect(done('aliases')).toEqual(expect.arrayContaining(['put log#catalog', 'put checkpoint#catalog']));
    expect(done('features')).toEqual(expect.arrayContaining(['put usage', 'put part', 'put checkpoint#set']));
    expect(done('admin')).toEqual(expect.arrayContaining(['put log#catalog', 'put log#set']));
    expect(done('check')).toEqual(['query']);
  });

  it.each([
    ['check', 'log#set#1'],
    ['features', 'log#catalog'],
    ['aliases', 'log#set#1'],
  ])('does not let the role of %s write to %s', async (name, pk) => {
    const { door } = deployed.lambda(name);
    const table = new Table(dynamoClient(door.url), 'deployed');
    await expect(table.put({ pk, sk: '1' })).rejects.toThrow('AccessDeniedException');
    expect(door.denied.splice(0)).toEqual([`dynamodb:PutItem ${pk}`]);
  });

  it('logs a stale answer in the form that the metric filters look for, and without its alias or user', async () => {
    const { door, logs } = deployed.lambda('check');
    const lookUp = () => root.get(`/set/${DEMO_ALIAS}/features?user_id=somebody`, { key: null });
    await lookUp();
    door.isDown = true;
    await sleep(600);
    expect((await lookUp()).headers.has('x-stale-seconds')).toBe(true);
    door.isDown = false;

    for (const { FilterPattern, MetricTransformations } of resourcesOf(app.api, 'Logs::MetricFilter')) {
      const [, field, wanted] = /^\{ \$\.(\w+) = "(.*)" \}$/.exec(FilterPattern);
      const matching = () => logs.map((line) => JSON.parse(line)).findLast((line) => line[field] === wanted);
      await expect.poll(() => matching()?.[MetricTransformations[0].MetricValue.slice(2)]).toBeTypeOf('number');
    }
    expect(logs.join()).not.toMatch(new RegExp(`${DEMO_ALIAS}|somebody`));
  });
});
