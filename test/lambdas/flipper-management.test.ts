import { describe, expect, it } from 'vitest';
import { useGuidon } from '../support/guidon.ts';

const guidon = useGuidon();
const read = async ({ name }) => (await guidon.get(`/set/${name}`)).body;
const replace = ({ name }, features: unknown, ifMatch = '*') =>
  guidon.put(`/set/${name}`, { features }, { headers: { 'if-match': ifMatch } });
const canary = (parameters: object) => [{ name: 'canary', parameters }];
const rich = { name: 'rich', enabled: true, strategies: [{ name: 'userWithId', parameters: { userIds: 'a' } }] };

describe('a set', () => {
  it('is private until it is made public', async () => {
    const created = await guidon.post('/set', { channelSet: 'shop' });
    expect(created).toMatchObject({ status: 201, body: { channelSet: 'shop', public: false, timeZone: 'UTC' } });
    expect((await guidon.get('/set/shop/features', { key: null })).status).toBe(404);
    await guidon.patch('/set/shop', { public: true });
    expect((await guidon.patch('/set/shop', { timeZone: 'Europe/London' })).body.public).toBe(true);
    expect((await guidon.get('/sets', { key: null })).body.featureSets).toContain('shop');
    expect((await guidon.get('/set/shop', { key: null })).status).toBe(401);
  });

  it.each([
    [{ channelSet: 'default' }, 409, 'taken'],
    [{ channelSet: '.hidden' }, 400, 'channelSet'],
    [{ channelSet: 'x'.repeat(101) }, 400, 'channelSet'],
    [{ channelSet: 'a', timeZone: 'Mars/Olympus' }, 400, 'timeZone'],
    ['{"channelSet":', 400, 'not JSON'],
  ])('is refused as %j', async (body, status, cause) => {
    expect(await guidon.post('/set', body)).toMatchObject({
      status,
      body: { message: expect.stringContaining(cause) },
    });
  });

  it('is replaced or deleted only with the ETag of its latest revision', async () => {
    const set = await guidon.newSet();
    const path = `/set/${set.name}`;
    expect((await guidon.put(path, { features: {} })).status).toBe(400);
    expect((await guidon.delete(path)).status).toBe(400);
    expect((await replace(set, { a: { pctUsers: 1 } }, '0')).body).toEqual({ ETag: '1' });
    expect((await replace(set, {}, '"0"')).status).toBe(409);
    expect((await guidon.delete(path, { headers: { 'if-match': '0' } })).status).toBe(409);
    expect(await read(set)).toEqual({ version: 1, features: { a: { description: '', pctUsers: 1 } }, ETag: '1' });

    const etag = (await guidon.get(path)).headers.get('etag');
    expect((await guidon.delete(path, { headers: { 'if-match': etag } })).status).toBe(200);
    expect((await guidon.get(path)).status).toBe(404);
  });

  it('named default cannot be deleted', async () => {
    expect((await guidon.delete('/set/default', { headers: { 'if-match': '0' } })).status).toBe(409);
  });
});

describe('pctUsers', () => {
  it('is rounded to whole percents, not cut', async () => {
    const set = await guidon.newSet();
    await replace(set, { a: { pctUsers: 0.29 }, b: { pctUsers: 0.57 }, c: { pctUsers: 0.58 }, d: { pctUsers: 0.285 } });
    const { content } = await set.stored();
    expect([...content.flags.values()].map((flag) => flag.strategies[0].parameters.percentage)).toEqual([
      29, 57, 58, 29,
    ]);
  });

  it.each([10, -0.1, '0.1'])('is refused as %j, with the mend', async (pctUsers) => {
    const { status, body } = await replace(await guidon.newSet(), { a: { pctUsers } });
    expect([status, body.message]).toEqual([400, expect.stringMatching(/features\.a\.pctUsers.*0\.1/)]);
  });

  it('is absent for richer rules, which a PUT without it keeps', async () => {
    const set = await guidon.newSet({ flags: [rich] });
    expect((await read(set)).features).toEqual({ rich: { description: '' } });
    await replace(set, { rich: { description: 'new' } });
    expect((await set.stored()).content.flags.get('rich')).toMatchObject({ ...rich, description: 'new' });
  });

  it('changes without changing the salt, and turns a flag on', async () => {
    const set = await guidon.newSet({ flags: [{ name: 'a', strategies: canary({ percentage: 5, salt: 's' }) }] });
    expect((await read(set)).features.a.pctUsers).toBe(0);
    await replace(set, { a: { pctUsers: 0.2 } });
    const stored = (await set.stored()).content.flags.get('a');
    expect(stored).toMatchObject({ enabled: true, strategies: canary({ percentage: 20, salt: 's' }) });
  });
});

describe('a PUT', () => {
  it('archives what it leaves out, rules and all', async () => {
    const set = await guidon.newSet({ flags: [rich] });
    await replace(set, {});
    expect((await read(set)).features).toEqual({});
    expect((await set.stored()).content.flags.get('rich')).toMatchObject({ ...rich, archived: true, enabled: false });
  });

  it('cannot leave out a flag that another depends on', async () => {
    const set = await guidon.newSet({
      flags: [{ name: 'parent' }, { name: 'child', dependencies: [{ feature: 'parent' }] }],
    });
    expect(await replace(set, { child: {} })).toMatchObject({
      status: 409,
      body: { message: expect.stringContaining('"child"') },
    });
  });

  it('takes any name that a flag may have, and no other', async () => {
    const set = await guidon.newSet();
    const names = ['__proto__', 'constructor', 'a b?#%', '😀'.repeat(200)];
    await replace(set, Object.fromEntries(names.map((name) => [name, { pctUsers: 1 }])));
    expect(Object.keys((await read(set)).features)).toEqual(names.toSorted());
    for (const name of ['', '.', '..', 'a/b', 'a\n', 'validate', '_checks', 'x'.repeat(201), '\ud800']) {
      expect([name, (await replace(set, { [name]: {} })).status]).toEqual([name, 400]);
    }
  });
});
