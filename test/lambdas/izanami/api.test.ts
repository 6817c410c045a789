import { describe, expect, test } from 'vitest';
import vectors from '../../fixtures/buckets.json' with { type: 'json' };
import { script } from '../../scripts/script-fixtures.ts';
import { ROOT_KEY, useGuidon } from '../../support/guidon.ts';
import { feature, flagWith, isActive, lines, pathOf, storedFlag } from './features.ts';

const guidon = useGuidon();
const forAnn = script(`return context.user === 'ann' ? enabled() : disabled();`);

async function setWith(...features: object[]) {
  const set = await guidon.newSet();
  expect((await set.post('/api/features.ndjson', lines(...features))).body.success).toBe(features.length);
  return set;
}

const idsOf = ({ body }) => body.results.map(({ id }) => id);

describe('features', () => {
  test.each([
    feature('a:plain'),
    { ...feature('a:described', 'NO_STRATEGY', { colour: 'red', sizes: [1, { n: null }] }), description: 'Text' },
    feature('a:dated', 'RELEASE_DATE', { releaseDate: '13/12/2017 10:29:04' }),
    feature('a:range', 'DATE_RANGE', { from: '2017-12-13 10:29:04', to: '2017-12-14 00:45:23' }),
    feature('a:hours', 'HOUR_RANGE', { startDate: '10:15', endDate: '18:30', startAt: '10:15', endAt: '18:30' }),
    feature('a:script', 'SCRIPT', forAnn),
    feature('a:global', 'GLOBAL_SCRIPT', { ref: 'project:script' }),
    feature('a:share', 'PERCENTAGE', { percentage: 60 }),
    feature('a:listed', 'CUSTOMERS_LIST', { customers: ['ann', 'bob'] }),
  ])('$id is created, read, updated, patched and deleted with Izanami’s own headers', async (written) => {
    const set = await guidon.newSet();
    const as = { key: null, headers: { 'Izanami-Client-Id': 'root', 'Izanami-Client-Secret': ROOT_KEY } };
    const path = `/api/features/${written.id}`;
    const off = { ...written, enabled: false };
    const answers = [
      await set.post('/api/features', written, as),
      await set.get(path, as),
      await set.put(path, off, as),
      await set.patch(path, [{ op: 'replace', path: 'enabled', value: true }], as),
      await set.delete(path, as),
    ];
    expect(answers.map(({ status }) => status)).toEqual([201, 200, 200, 200, 200]);
    expect(answers.map(({ body }) => body)).toEqual([written, written, off, written, written]);
    expect((await set.stored()).content.flags.size).toBe(0);
  });

  test('a feature is off unless it says otherwise', async () => {
    const set = await guidon.newSet();
    expect((await set.post('/api/features', { id: 'a', activationStrategy: 'NO_STRATEGY' })).body.enabled).toBe(false);
  });

  test('a taken id and a missing one are refused with Izanami’s keys', async () => {
    const set = await guidon.newSet({ flags: [{ name: 'a' }, { name: 'old', archived: true }] });
    expect(await set.post('/api/features', feature('a'))).toMatchObject({
      status: 400,
      body: { errors: [{ message: 'error.data.exists', args: ['a'] }], fieldErrors: {} },
    });
    expect((await set.post('/api/features', feature('old'))).body.message).toContain('archived');
    for (const id of ['nothing', 'old']) {
      const path = pathOf(id);
      const answers = [
        set.get(path),
        set.get(`${path}/check`),
        set.put(path, feature(id)),
        set.patch(path, []),
        set.delete(path),
      ];
      for (const answer of await Promise.all(answers)) {
        expect(answer).toMatchObject({
          status: 404,
          body: { errors: [{ message: 'error.data.missing', args: [id] }] },
        });
      }
    }
  });

  test.each([
    [{ activationStrategy: 'NO_STRATEGY' }, 'id: is required'],
    [feature('..'), 'id: must not be one of'],
    [feature('_checks'), 'id: must not be one of'],
    [{ id: 'a' }, 'activationStrategy: must be one of NO_STRATEGY'],
    [{ ...feature('a'), enable: true }, '"enable"'],
    [{ ...feature('a'), enabled: 'maybe' }, 'enabled: must be true or false'],
    [feature('a', 'PERCENTAGE', { percentage: 101 }), 'parameters.percentage'],
    [feature('a', 'PERCENTAGE', { percentage: 0.1 }), 'whole number'],
    [feature('a', 'HOUR_RANGE', { startDate: '10:00' }), 'endDate or endAt is required'],
    [feature('a', 'HOUR_RANGE', { startAt: '25:00', endAt: '9:00' }), 'parameters.startAt'],
    [feature('a', 'DATE_RANGE', { from: '2030-01-02 00:00', to: '2030-01-01 00:00' }), 'before it starts'],
    [feature('a', 'GLOBAL_SCRIPT', { ref: 'guidon:rules' }), 'has none here'],
    [[], 'must be an object'],
  ])('%j is refused with its cause', async (body, cause) => {
    const set = await guidon.newSet();
    const answer = await set.post('/api/features', body);
    expect(answer).toMatchObject({ status: 400, body: { errors: [{ message: expect.stringContaining(cause) }] } });
  });

  test('a write from a stale revision is refused', async () => {
    const set = await setWith(feature('a'));
    const headers = { 'if-match': (await set.get(pathOf('a'))).headers.get('etag') };
    expect((await set.put(pathOf('a'), { ...feature('a'), description: 'first' }, { headers })).status).toBe(200);
    expect((await set.put(pathOf('a'), { ...feature('a'), description: 'second' }, { headers })).status).toBe(409);
  });
});

describe('lists', () => {
  test('a pattern is a list in which only * is special', async () => {
    const set = await setWith(...['a:b:c', 'a:b', 'a.b', 'axb', 'z(1)'].map((id) => feature(id)));
    const found = async (pattern) => idsOf(await set.get(`/api/features?pattern=${pattern}`));
    expect(await found('a:*')).toEqual(['a:b', 'a:b:c']);
    expect(await found('a.b,z(*')).toEqual(['a.b', 'z(1)']);
    expect(await found('a?b')).toEqual([]);
    expect(await found('')).toHaveLength(5);
    expect((await set.get('/api/counts/features')).body).toEqual({ count: 5 });
    expect((await set.get('/api/counts/features?pattern=*:c')).body).toEqual({ count: 1 });
  });

  test('pages hold 15 features by default, sorted by id, with or without verdicts', async () => {
    const set = await setWith(...Array.from({ length: 17 }, (_, n) => feature(`f${99 - n}`)));
    expect((await set.get('/api/features')).body.metadata).toEqual({ page: 1, pageSize: 15, count: 17, nbPages: 2 });
    for (const page of [set.get('/api/features?page=2'), set.post('/api/features/_checks?page=2')]) {
      expect(idsOf(await page)).toEqual(['f98', 'f99']);
      expect((await page).body.metadata).toEqual({ page: 2, pageSize: 15, count: 17, nbPages: 2 });
    }
    expect(idsOf(await set.get('/api/features?page=9&pageSize=2147483647'))).toEqual([]);
    for (const query of ['page=0', 'pageSize=x', 'page=1.5', 'active=perhaps']) {
      expect((await set.get(`/api/features?${query}`)).status).toBe(400);
    }
  });

  test('an answer that Lambda could not return is refused, and smaller pages are served', async () => {
    const userIds = Array(120_000).fill('a').join();
    const set = await guidon.newSet({
      flags: Array.from({ length: 10 }, (_, n) => flagWith(`a:${n}`, 'userWithId', { userIds })),
    });
    for (const path of ['/api/features', '/api/features.ndjson', '/api/tree/features?flat=true']) {
      expect((await set.get(path)).body.code).toBe('reply_size_limit');
    }
    expect((await set.get('/api/features?pageSize=1')).status).toBe(200);
  });

  test('deleting by pattern needs the pattern, and spares archived flags and needed parents', async () => {
    const child = { name: 'child', dependencies: [{ feature: 'b:1' }] };
    const set = await guidon.newSet({
      flags: [{ name: 'a:1' }, { name: 'a:2', archived: true }, { name: 'b:1' }, child],
    });
    expect((await set.delete('/api/features')).status).toBe(400);
    expect((await set.delete('/api/features?pattern=')).status).toBe(400);
    expect((await set.delete('/api/features?pattern=*:1')).body.message).toContain('"child" depends on "b:1"');
    expect((await set.delete('/api/features?pattern=a:*')).body).toEqual({ count: 1 });
    expect([...(await set.stored()).content.flags.keys()]).toEqual(['a:2', 'b:1', 'child']);
  });

  test('a copy takes a branch with all its rules, and leaves taken ids alone', async () => {
    const child = flagWith(
      'a:child',
      'canary',
      { percentage: 5 },
      { dependencies: [{ feature: 'a' }, { feature: 'ab' }] },
    );
    const set = await guidon.newSet({
      flags: [{ name: 'a' }, { name: 'ab' }, { name: 'a:x' }, { name: 'b:x' }, child],
    });
    const { body } = await set.post('/api/features/_copy', { from: 'a', to: 'b', default: true });
    expect(body.features.map(({ id, enabled }) => [id, enabled])).toEqual([
      ['b', true],
      ['b:child', true],
    ]);
    expect(await storedFlag(set, 'b:child')).toEqual({
      ...(await storedFlag(set, 'a:child')),
      name: 'b:child',
      dependencies: [{ feature: 'b' }, { feature: 'ab' }],
    });
    expect((await storedFlag(set, 'b:x')).enabled).toBe(false);
    expect((await set.post('/api/features/_copy', { from: 'a:child', to: 'c' })).body.features[0].enabled).toBe(false);
    expect((await set.post('/api/features/_copy', { from: 'a:*', to: 'd' })).status).toBe(400);
  });
});

describe('checks', () => {
  test('check, the tree and the lists agree, with and without a context', async () => {
    const features = [feature('f:simple'), feature('f:with:script', 'SCRIPT', forAnn)];
    const set = await setWith(...features, feature('other'));
    for (const [context, active] of [
      [undefined, false],
      [{ user: 'ann' }, true],
    ]) {
      const ask = async (path) => (await (context ? set.post(path, context) : set.get(path))).body;
      const results = [
        { ...features[0], active: true },
        { ...features[1], active },
      ];
      expect(await ask('/api/features/f:with:script/check')).toEqual({ active });
      expect(await ask('/api/tree/features?pattern=f:*')).toEqual({
        f: { simple: { active: true }, with: { script: { active } } },
      });
      expect(await ask('/api/tree/features?pattern=f:*&flat=true')).toEqual(results);
      expect(
        await ask(context ? '/api/features/_checks?pattern=f:*' : '/api/features?pattern=f:*&active=true'),
      ).toEqual({
        results,
        metadata: { page: 1, pageSize: 15, count: 2, nbPages: 1 },
      });
    }
  });

  test('every user is in the bucket that Scala gives', async () => {
    const set = await setWith(
      ...Array.from({ length: 101 }, (_, percentage) => feature(`p${percentage}`, 'PERCENTAGE', { percentage })),
    );
    for (const { id, izanami } of vectors) {
      const { body } = await set.post('/api/tree/features', { id });
      expect([id, body[`p${izanami}`].active, body[`p${izanami + 1}`].active]).toEqual([id, false, true]);
    }
    expect(await isActive(set, 'p100')).toBe(false);
  });

  test('a customer list matches whole ids, with commas, spaces or no quotes', async () => {
    const set = await setWith(feature('a', 'CUSTOMERS_LIST', { customers: ['Doe, Jo', ' x', 42] }));
    const verdicts = await Promise.all(
      ['Doe, Jo', ' x', 42, '42', 'Doe', 'x', null].map((id) => isActive(set, 'a', { id })),
    );
    expect(verdicts).toEqual([true, true, true, true, false, false, false]);
    expect((await set.post('/api/features/a/check', '{"id": 9007199254740993}')).body.message).toContain('as a string');
  });

  test('the other fields of a context are properties for rules', async () => {
    const constraints = ['plan', 'appName'].map((contextName) => ({ contextName, operator: 'IN', values: ['x'] }));
    const set = await guidon.newSet({
      flags: [{ name: 'a', enabled: true, strategies: [{ name: 'default', constraints }] }],
    });
    expect(await isActive(set, 'a', { plan: 'x', appName: 'x' })).toBe(true);
    expect(await isActive(set, 'a', { plan: 'y', appName: 'x' })).toBe(false);
    expect((await set.post('/api/features/a/check', [])).status).toBe(400);
    expect((await set.post('/api/features/a/check', { plan: 'x'.repeat(33_000) })).status).toBe(413);
  });

  test('names that JavaScript or the tree also use are ordinary ids', async () => {
    const ids = ['__proto__:x', 'a', 'a:active', 'a:active:active', 'b:active', 'constructor', 'toJSON'];
    const set = await setWith(...ids.map((id) => ({ ...feature(id), enabled: id !== 'a' })));
    expect(idsOf(await set.get('/api/features'))).toEqual(ids);
    for (const id of ids) expect(await isActive(set, id)).toBe(id !== 'a');
    const on = '{"active":true}';
    expect((await set.get('/api/tree/features')).text).toBe(
      `{"__proto__":{"x":${on}},"a":{"active":false},"a:active":${on},"a:active:active":${on},"b":{"active":${on}},"constructor":${on},"toJSON":${on}}`,
    );
    expect({}).not.toHaveProperty('x');
  });

  test('an evaluate key gets verdicts, and no rule, list, script or reason', async () => {
    const set = await setWith(
      { ...feature('list', 'CUSTOMERS_LIST', { customers: ['ann', 'secret'] }), description: 'secret' },
      feature('script', 'SCRIPT', script('throw new Error("secret")')),
    );
    const as = { key: await set.newKey('evaluate') };
    const ask = async (path) => (await set.post(path, { id: 'ann' }, as)).body;
    const results = [
      { id: 'list', active: true },
      { id: 'script', active: false },
    ];
    expect((await ask('/api/features/_checks')).results).toEqual(results);
    expect(await ask('/api/tree/features?flat=true')).toEqual(results);
    expect(await ask('/api/tree/features')).toEqual({ list: { active: true }, script: { active: false } });
    expect(await ask('/api/features/script/check')).toEqual({ active: false });
    for (const path of [
      'features',
      'features?active=true',
      'features/list',
      'features.ndjson',
      'scripts',
      'scripts/s',
      'scripts.ndjson',
    ]) {
      expect((await set.get(`/api/${path}`, as)).status).toBe(403);
    }
  });
});
