import { describe, expect, onTestFinished, test } from 'vitest';
import { checkRoutes } from '../../lambdas/check/routes.ts';
import { allRoutes } from '../../lambdas/routes.ts';
import { useGuidon } from '../support/guidon.ts';

const HEADER = 'X-Knora-Feature-Toggles';
const guidon = useGuidon();

const toggle = (versions = 1, defaultVersion = 1, overridable = true) => ({ versions, defaultVersion, overridable });
const sending = (toggles?: string, headers = {}) => ({
  headers: { ...(toggles && { [HEADER]: toggles }), ...headers },
});

const FLAGS = [
  { name: 'bar', enabled: true, requestToggle: toggle(3, 2) },
  { name: 'child', enabled: true, dependencies: [{ feature: 'foo' }] },
  { name: 'fixed', requestToggle: toggle(1, 1, false) },
  { name: 'foo', requestToggle: toggle(2) },
  { name: 'gone', archived: true, requestToggle: toggle() },
  { name: 'plain' },
];
const DEFAULTS = 'bar:2=on,fixed=off,foo=off';

function evaluate(set, toggles?: string, context = {}) {
  return set.post(`/set/${set.name}/evaluate`, { context }, sending(toggles));
}

describe('the header', () => {
  test.each([
    ['absent, lists every toggle at its default', undefined, DEFAULTS],
    ['turns a toggle on at a version', 'foo:2=on', 'bar:2=on,fixed=off,foo:2=on'],
    ['chooses another version than the default', 'bar:3=on', 'bar:3=on,fixed=off,foo=off'],
    ['turns off every version', 'bar=off', 'bar=off,fixed=off,foo=off'],
    ['takes yes and no', 'foo:1=yes,bar=no', 'bar=off,fixed=off,foo:1=on'],
    ['takes true and false', 'foo:1=true,bar=false', 'bar=off,fixed=off,foo:1=on'],
    ['takes booleans in any case, and spaces around items', 'foo:1=On ,  bar=FALSE,', 'bar=off,fixed=off,foo:1=on'],
  ])('%s', async (_, sent, answered) => {
    const { headers, body } = await evaluate(await guidon.newSet({ flags: FLAGS }), sent);
    expect(headers.get(HEADER)).toBe(answered);
    const versions = body.features.flatMap(({ name, version }) => (version ? `${name}:${version}=on` : []));
    expect(versions).toEqual(answered.split(',').filter((item) => item.endsWith('=on')));
  });

  test.each([
    ['foo=on', '"foo" needs a version'],
    ['foo:1=off', '"foo" takes no version'],
    ['foo:3=on', '"foo" has no version "3"'],
    ['foo:0=on', '"foo" has no version "0"'],
    ['foo:1.5=on', '"foo" has no version "1.5"'],
    ['foo:1=on,foo:2=on', '"foo" is named twice'],
    ['foo=off,foo=off', '"foo" is named twice'],
    ['foo:1=maybe', '"foo:1" needs "=" and one of'],
    ['foo:1=on=on', '"foo:1" needs "=" and one of'],
    ['foo', '"foo" needs "=" and one of'],
    ['Foo:1=on', '"Foo" does not exist'],
  ])('%s is refused, naming the toggle', async (sent, cause) => {
    const answer = await evaluate(await guidon.newSet({ flags: FLAGS }), sent);
    expect(answer).toMatchObject({ status: 400, body: { message: expect.stringContaining(cause) } });
  });

  test('is refused in the same words for an unknown, archived, ordinary or fixed flag', async () => {
    const set = await guidon.newSet({ flags: FLAGS });
    for (const form of [':1=on', ':9=on', '=on', '=off', ':1=off']) {
      const answers = new Set();
      for (const name of ['nothing', 'constructor', 'gone', 'plain', 'fixed']) {
        const { status, text } = await evaluate(set, name + form);
        answers.add(`${status} ${text.replace(name, 'NAME')}`);
      }
      expect([...answers]).toEqual([expect.stringMatching(/^400 .*NAME.* does not exist or cannot be overridden/)]);
    }
  });

  test('carries names with colons, and an answer can be sent back', async () => {
    const flags = ['__proto__', 'a', 'a:2', 'a:b'].map((name) => ({ name, requestToggle: toggle(2) }));
    const set = await guidon.newSet({ flags });
    for (const sent of ['__proto__:1=on,a:2=on,a:2=off,a:b:1=on', '__proto__=off,a=off,a:2:2=on,a:b=off']) {
      expect((await evaluate(set, sent)).headers.get(HEADER)).toBe(sent);
    }
  });

  test('follows the rules for this caller, and beats every one of them', async () => {
    const strategies = [{ name: 'userWithId', parameters: { userIds: 'ann' } }];
    const set = await guidon.newSet({ flags: [{ name: 'a', enabled: true, strategies, requestToggle: toggle() }] });
    const answered = async (userId, sent?) => (await evaluate(set, sent, { userId })).headers.get(HEADER);
    expect([await answered('ann'), await answered('bob')]).toEqual(['a:1=on', 'a=off']);
    expect([await answered('ann', 'a=off'), await answered('bob', 'a:1=on')]).toEqual(['a=off', 'a:1=on']);
  });

  test('is absent from the answer if no flag has a requestToggle', async () => {
    const set = await guidon.newSet({ flags: [{ name: 'plain', enabled: true }] });
    for (const answer of [await evaluate(set), await set.get('/api/admin/features')]) {
      expect([answer.status, answer.headers.has(HEADER)]).toEqual([200, false]);
    }
  });

  test('puts the chosen version in OFREP’s metadata', async () => {
    const set = await guidon.newSet({ flags: FLAGS });
    const ask = async (path, sent?) =>
      (await set.post(`/ofrep/v1/evaluate/flags${path}`, { context: {} }, sending(sent))).body;
    expect((await ask('/bar')).metadata).toEqual({ version: 2 });
    expect((await ask('/bar', 'bar:3=on')).metadata).toEqual({ version: 3 });
    expect((await ask('', 'bar:1=on')).flags[0]).toMatchObject({ key: 'bar', metadata: { version: 1 } });
    expect(await ask('/bar', 'bar=off')).not.toHaveProperty('metadata');
  });
});

const named = (list) => list.some(({ name }) => name === 'child');
const inResults = ({ results }) => results.find(({ id }) => id === 'child').active;

/** Each route that gives verdicts, and how to read that of `child` from its answer. */
const VERDICT_ROUTES = [
  ['GET', '/set/{set_id}/features', ({ features }) => features.includes('child')],
  ['POST', '/set/{set_id}/evaluate', ({ features }) => named(features)],
  ['GET', '/api/frontend', ({ toggles }) => named(toggles)],
  ['POST', '/api/frontend', ({ toggles }) => named(toggles)],
  ['POST', '/ofrep/v1/evaluate/flags', ({ flags }) => flags.find(({ key }) => key === 'child').value],
  ['POST', '/ofrep/v1/evaluate/flags/{key}', ({ value }) => value],
  ['GET', '/api/features/{id}/check', ({ active }) => active],
  ['POST', '/api/features/{id}/check', ({ active }) => active],
  ['GET', '/api/features?active=true', inResults],
  ['POST', '/api/features/_checks', inResults],
  ['POST', '/api/admin/explain', ({ features }) => features.find(({ name }) => name === 'child').on],
  ['GET', '/api/tree/features', ({ child }) => child.active],
  ['POST', '/api/tree/features', ({ child }) => child.active],
];

describe.each(VERDICT_ROUTES)('%s %s', (method, template, childIsOn) => {
  const ask = (set, toggles?: string, headers = {}) => {
    const path = template.replace('{set_id}', set.name).replace(/\{\w+\}/, 'child');
    return set.request(method, path, {
      body: method === 'POST' ? { context: {} } : undefined,
      ...sending(toggles, headers),
    });
  };

  test('obeys an override, also in a dependent, for that request alone', async () => {
    const set = await guidon.newSet({ flags: FLAGS });
    const sent = [undefined, 'foo:2=on', undefined, 'foo:2=on', undefined];
    const answers = [];
    for (const toggles of sent) answers.push(await ask(set, toggles));
    answers.push(...(await Promise.all(sent.map((toggles) => ask(set, toggles)))));
    expect(answers.map(({ body, headers }) => [childIsOn(body), headers.get(HEADER)])).toEqual(
      [...sent, ...sent].map((toggles) => (toggles ? [true, 'bar:2=on,fixed=off,foo:2=on'] : [false, DEFAULTS])),
    );
  });

  test('keeps an override out of shared caches and of other requests’ ETags', async () => {
    const set = await guidon.newSet({ flags: FLAGS });
    // An explanation states the time, so its ETag holds only while the clock stands still.
    guidon.time.now = Date.now();
    onTestFinished(() => void delete guidon.time.now);
    const overridden = await ask(set, 'bar:3=on');
    expect(overridden.headers.get('cache-control')).toBe('private, no-cache');
    const since = ({ headers }) => ({ 'if-none-match': headers.get('etag') });
    expect((await ask(set, undefined, since(overridden))).status).toBe(200);
    expect((await ask(set, 'bar:3=on', since(await ask(set)))).status).toBe(200);
    const again = await ask(set, 'bar:3=on', since(overridden));
    expect([again.status, again.headers.get(HEADER)]).toEqual([304, 'bar:3=on,fixed=off,foo=off']);
  });

  test('refuses a bad header in its own dialect', async () => {
    const answer = await ask(await guidon.newSet({ flags: FLAGS }), 'fixed:1=on');
    expect(answer).toMatchObject({ status: 400, body: { code: 'unknown_toggle' } });
  });
});

test('no route of the check Lambda is missing from those above', () => {
  const covered = VERDICT_ROUTES.map(([method, path]) => `${method} ${path}`);
  expect(covered).toEqual(expect.arrayContaining(checkRoutes.map(({ method, path }) => `${method} ${path}`)));
});

describe('the admin API', () => {
  const BODIES = {
    createFlag: { name: 'new' },
    validateFlagName: { name: 'new' },
    updateFlag: { description: 'Edited' },
    setRollout: { percentage: 5 },
    switchFlag: { enabled: true },
    startRamp: { steps: [{ at: '2090-01-01T00:00:00Z', percentage: 50 }] },
    tags: { type: 'simple', value: 'other' },
  };
  const featureRoutes = allRoutes.filter(({ path }) => path.startsWith('/api/admin/features'));

  test.each(featureRoutes)('lists the toggles on $method $path', async ({ method, path, operation }) => {
    const set = await guidon.newSet({
      flags: [...FLAGS, { name: 'tagged', tags: [{ type: 'simple', value: 'web' }] }],
    });
    await set.put('/api/admin/features/tagged/rollout', BODIES.setRollout);
    await set.put('/api/admin/features/tagged/ramp', BODIES.startRamp);
    if (operation === 'resumeRamp') await set.post('/api/admin/features/tagged/ramp/pause');
    const filled = path.replace('{name}', 'tagged').replace('{type}/{value}', 'simple/web');
    const body = method === 'GET' ? undefined : (BODIES[operation] ?? BODIES[path.split('/').at(-1)]);
    const { status, headers } = await set.request(method, filled, { body, ...sending('bar:1=on') });
    expect(status).toBeLessThan(300);
    expect(headers.get(HEADER)).toBe('bar:1=on,fixed=off,foo=off');
  });

  test('never stores an override, nor serves one as a definition', async () => {
    const set = await guidon.newSet({ flags: FLAGS });
    const before = await set.stored();
    for (const path of ['/api/admin/features', '/api/client/features', '/api/features']) {
      expect((await set.get(path, sending('foo:2=on,bar=off'))).text).toBe((await set.get(path)).text);
    }
    await set.put('/api/admin/features/foo', { name: 'foo' }, sending('foo:2=on'));
    expect((await set.stored()).revision).toBe(before.revision);
  });

  test('reports an expired toggle, whose verdict stays', async () => {
    const expiresAt = '2020-01-01T00:00:00Z';
    const set = await guidon.newSet({ flags: [{ name: 'a', enabled: true, expiresAt, requestToggle: toggle() }] });
    expect((await set.get('/api/admin/features/a')).body).toMatchObject({ expiresAt, expired: true });
    expect((await evaluate(set)).body.features).toEqual([{ name: 'a', version: 1 }]);
  });

  test.each([
    ['a b', toggle(), 'toggle_name'],
    ['a,b', toggle(), 'toggle_name'],
    ['a=b', toggle(), 'toggle_name'],
    ['café', toggle(), 'toggle_name'],
    ['a', toggle(0), 'invalid_request'],
    ['a', toggle(2, 3), 'invalid_request'],
  ])('refuses the toggle %s with %j', async (name, requestToggle, code) => {
    const set = await guidon.newSet();
    expect(await set.post('/api/admin/features', { name, requestToggle })).toMatchObject({
      status: 400,
      body: { code },
    });
  });

  test('refuses a list past 6 KB, whichever route would make it', async () => {
    const long = (n) => ({ name: `t:${n}`.padEnd(198, 'x'), requestToggle: toggle() });
    const set = await guidon.newSet({
      flags: [...Array.from({ length: 30 }, (_, n) => long(n)), { ...long(30), archived: true }],
    });
    for (const answer of [
      await set.post('/api/admin/features', long(31)),
      await set.post(`/api/admin/archive/revive/${long(30).name}`),
      await set.post('/api/features/_copy', { from: 't', to: 'u' }),
    ]) {
      expect(answer).toMatchObject({ status: 400, body: { code: 'toggle_header_limit' } });
    }
    const renamed = await set.patch(`/api/features/${long(0).name}`, [{ op: 'replace', path: '/id', value: 'a b' }]);
    expect(renamed.body.code).toBe('toggle_name');
  });
});
