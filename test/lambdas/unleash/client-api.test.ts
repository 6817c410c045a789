import { describe, expect, test } from 'vitest';
import { startGuidon, useGuidon } from '../../support/guidon.ts';

const guidon = useGuidon();
const FEATURES = '/api/client/features';
const V2 = { headers: { 'Unleash-Client-Spec': '4.2.0' } };
const NOBODY = { contextName: 'userId', operator: 'IN', values: [] };
const PRO = { contextName: 'plan', operator: 'IN', values: ['pro'] };

const names = ({ body }) => body.features.map(({ name }) => name);

async function setWithSegment() {
  const set = await guidon.newSet({ flags: [{ name: 'parent', enabled: true }, { name: 'old' }] });
  await set.post('/api/admin/segments', { name: 'pros', constraints: [PRO] });
  await set.post('/api/admin/segments', { name: 'unused', constraints: [] });
  const strategies = [{ name: 'default', segments: [1] }];
  await set.post('/api/admin/features', { name: 'child', strategies, dependencies: [{ feature: 'parent' }] });
  return set;
}

describe('the formats', () => {
  test('version 1 repeats the first strategy, and serves custom parameters as text', async () => {
    const strategies = [
      { name: 'ActiveForUserWithId', parameters: { userIdList: '123,221,998' } },
      { name: 'homeMade', parameters: { depth: 3, list: [null], ids: ['a', 7], on: true, stickiness: '' } },
    ];
    const asText = { depth: '3', list: '[null]', ids: 'a,7', on: 'true', stickiness: '' };
    const set = await guidon.newSet({ flags: [{ name: 'B', type: 'killswitch', enabled: true, strategies }] });
    const flag = {
      ...{ name: 'B', description: '', type: 'killswitch', project: 'default', enabled: true, stale: false },
      ...{ impressionData: false, strategies: [strategies[0], { name: 'homeMade', parameters: asText }], variants: [] },
      ...{ strategy: 'ActiveForUserWithId', parameters: { userIdList: '123,221,998' } },
    };
    expect((await set.get(FEATURES)).body).toEqual({ version: 1, features: [flag] });
    expect((await set.get(`${FEATURES}/B`, V2)).body).toEqual(flag);
  });

  test('version 1 writes segments out, and version 2 lists those in use', async () => {
    const set = await setWithSegment();
    expect((await set.get(FEATURES)).body.features[0].strategies).toEqual([
      { name: 'default', parameters: {}, constraints: [PRO] },
    ]);
    const { body } = await set.get(FEATURES, V2);
    expect(body.features[0].strategies[0]).toMatchObject({ constraints: [], segments: [1] });
    expect(body.features[0]).not.toHaveProperty('strategy');
    expect(body.segments).toEqual([{ id: 1, name: 'pros', constraints: [PRO] }]);
  });

  test.each([
    ['4.1.9', 1],
    ['4.2.0', 2],
    ['4.10.0', 2],
    ['10.0.0', 2],
    ['5', 2],
    ['soon', 1],
  ])('specification %s gets version %i', async (specification, version) => {
    const answer = await guidon.get(FEATURES, { headers: { 'Unleash-Client-Spec': specification } });
    expect(answer.body.version).toBe(version);
  });

  test('a flag that is unknown or archived is 404', async () => {
    const set = await guidon.newSet({ flags: [{ name: 'old', archived: true }] });
    for (const name of ['old', 'constructor']) {
      expect(await set.get(`${FEATURES}/${name}`)).toMatchObject({ status: 404, body: { name: 'NotFoundError' } });
    }
  });
});

describe('translation', () => {
  const after = { contextName: 'currentTime', operator: 'DATE_AFTER', value: '2029-12-31T23:59:59.999Z' };
  const nobody = { name: 'default', parameters: {}, constraints: [NOBODY] };
  test.each([
    ['a full canary', { name: 'canary', parameters: { percentage: 100 } }, { name: 'default', parameters: {} }, true],
    ['an empty canary', { name: 'canary', parameters: { percentage: 0 } }, nobody, true],
    [
      'a partial canary',
      { name: 'canary', parameters: { percentage: 10 } },
      { name: 'canary', parameters: { percentage: '10' } },
      false,
    ],
    [
      'a release date',
      { name: 'releaseDate', parameters: { at: '2030-01-01T00:00:00Z' } },
      { name: 'default', parameters: {}, constraints: [after] },
      true,
    ],
    [
      "hours in the set's zone",
      { name: 'hourRange', parameters: { start: '9:00', end: '17:00' } },
      { name: 'hourRange', parameters: { start: '9:00', end: '17:00', timeZone: 'Asia/Tokyo' } },
      false,
    ],
    [
      'a list of users',
      { name: 'userWithId', parameters: { userIds: ['a', 7] } },
      { name: 'userWithId', parameters: { userIds: 'a,7' } },
      true,
    ],
    [
      'a user id with a comma',
      { name: 'userWithId', parameters: { userIds: ['a,b'] } },
      {
        name: 'gradualRolloutUserId',
        parameters: { percentage: '100', groupId: '' },
        constraints: [{ ...NOBODY, values: ['a,b'] }],
      },
      true,
    ],
    ['a disabled strategy', { name: 'homeMade', disabled: true }, nobody, true],
    ['a missing segment', { name: 'default', segments: [9] }, nobody, true],
    ['a bad constraint', { name: 'default', constraints: [{ contextName: 'x', operator: 'NOT_IN' }] }, nobody, true],
  ])('%s goes out exactly, or as off', async (_, strategy, served, portable) => {
    const set = await guidon.newSet({ timeZone: 'Asia/Tokyo', flags: [{ name: 'f', strategies: [strategy] }] });
    expect((await set.get(`${FEATURES}/f`)).body.strategies).toEqual([served]);
    expect((await set.get('/api/admin/features/f')).body.portable).toBe(portable);
  });

  test('a flag that wants a parent off, which an SDK would always find off, passes nobody', async () => {
    const set = await guidon.newSet({
      flags: [
        { name: 'new', enabled: true, strategies: [{ name: 'canary', parameters: { percentage: 50 } }] },
        { name: 'old', enabled: true, dependencies: [{ feature: 'new', enabled: false }] },
      ],
    });
    expect((await set.get(`${FEATURES}/old`)).body.strategies).toEqual([nobody]);
    expect((await set.get('/api/admin/features/old')).body.portable).toBe(false);
  });
});

describe('filters', () => {
  const tagged = (name, value, project) => ({ name, project, tags: [{ type: 'simple', value }] });
  const flags = [tagged('a.1', 'taga', 'p'), tagged('a.2', 'tagb', 'q'), tagged('b.1', 'x=y:z', 'p'), { name: 'c' }];

  test.each([
    ['tag[]=simple:taga&tag[]simple:tagb', ['a.1', 'a.2']],
    ['tag=simple:taga&tag=simple:tagb', ['a.1', 'a.2']],
    ['tag%5B0%5D=simple%3Ataga', ['a.1']],
    ['tag[]simple:x=y:z', ['b.1']],
    ['tag=taga', []],
    ['project=p', ['a.1', 'b.1']],
    ['project[]=q&project[]=default', ['a.2', 'c']],
    ['namePrefix=a.', ['a.1', 'a.2']],
    ['namePrefix=a&project=p', ['a.1']],
    ['project=&tag=&other=1', ['a.1', 'a.2', 'b.1', 'c']],
  ])('?%s', async (query, expected) => {
    const set = await guidon.newSet({ flags });
    expect(names(await set.get(`${FEATURES}?${query}`))).toEqual(expected);
    expect(names(await set.get(`/api/admin/features?${query}`))).toEqual(expected);
  });

  test('keep the parents of the flags that pass', async () => {
    const set = await setWithSegment();
    expect(names(await set.get(`${FEATURES}?namePrefix=child`))).toEqual(['child', 'parent']);
  });

  test('stay apart when there are more of them than are kept', async () => {
    const all = Array.from({ length: 70 }, (_, index) => `${index}.`);
    const set = await guidon.newSet({ flags: all.map((name) => ({ name })) });
    for (const name of [...all, '0.', '69.']) {
      expect(names(await set.get(`${FEATURES}?namePrefix=${name}`))).toEqual([name]);
    }
  });
});

describe('polling', () => {
  test('a matching If-None-Match is 304 with no body, in each of its forms', async () => {
    const tag = (await guidon.get(FEATURES)).headers.get('etag');
    for (const header of [tag, `W/${tag}`, `"y", ${tag}`]) {
      const answer = await guidon.get(FEATURES, { headers: { 'If-None-Match': header } });
      expect([answer.status, answer.text]).toEqual([304, '']);
    }
  });

  test.each([
    ['an archive', (set) => set.delete('/api/admin/features/old')],
    ['a segment edit', (set) => set.put('/api/admin/segments/1', { constraints: [] })],
    ["a parent's change", (set) => set.post('/api/admin/features/parent/toggle/off')],
  ])('%s is seen by the next poll, in both versions', async (_, change) => {
    for (const { headers } of [{ headers: {} }, V2]) {
      const set = await setWithSegment();
      const before = await set.get(FEATURES, { headers });
      await change(set);
      const after = await set.get(FEATURES, { headers: { ...headers, 'If-None-Match': before.headers.get('etag') } });
      expect(after.status).toBe(200);
      expect(after.body).not.toEqual(before.body);
    }
  });

  test("a change of the set's time zone is seen by the next poll", async () => {
    const strategies = [{ name: 'hourRange', parameters: { start: '9:00', end: '17:00' } }];
    const set = await guidon.newSet({ flags: [{ name: 'f', strategies }] });
    await set.get(FEATURES);
    await set.patch(`/set/${set.name}`, { timeZone: 'Europe/Paris' });
    expect((await set.get(FEATURES)).body.features[0].parameters.timeZone).toBe('Europe/Paris');
  });

  test('a 500 KB segment is served whole, and the next change arrives', async () => {
    const set = await setWithSegment();
    const constraints = [{ ...PRO, values: Array.from({ length: 13_000 }, () => crypto.randomUUID()) }];
    await set.put('/api/admin/segments/1', { constraints });
    await set.post('/api/admin/features/child/toggle/on');
    const { body } = await set.get(FEATURES, V2);
    expect([body.segments[0].constraints, body.features[0].enabled]).toEqual([constraints, true]);
  });
});

test('an evaluate key reads no rule', async () => {
  const set = await setWithSegment();
  const key = await set.newKey('evaluate');
  const admin = ['features', 'features/child', 'archive/features', 'segments', 'events', 'state/export'];
  for (const path of [FEATURES, `${FEATURES}/child`, ...admin.map((each) => `/api/admin/${each}`)]) {
    expect((await set.get(path, { key })).status, path).toBe(403);
  }
});

test('both APIs work under a base path', async () => {
  const staged = await startGuidon({ prefix: '/prod', demo: false });
  try {
    await staged.post('/api/admin/features/', { name: 'a b%' });
    expect((await staged.get(`${FEATURES}/a%20b%25`)).body.name).toBe('a b%');
  } finally {
    await staged.close();
  }
});
