import { afterEach, describe, expect, it } from 'vitest';
import { ROOT_KEY, useGuidon } from '../support/guidon.ts';

const guidon = useGuidon();
const create = (body: object, key?: string) => guidon.post('/api/admin/keys', body, { key });
const whoAmI = async (headers: Record<string, string>) => {
  const { status, body } = await guidon.get('/api/admin/me', { key: null, headers });
  return status === 200 ? body.name : status;
};
afterEach(() => {
  guidon.time.now = undefined;
});

describe('a key', () => {
  it("is accepted in every dialect's form", async () => {
    const secret = 'default:production.abc:123';
    expect((await create({ name: 'shipped', role: 'evaluate', secret })).status).toBe(201);
    for (const headers of [
      { authorization: secret },
      { authorization: `Bearer ${secret}` },
      { authorization: `bearer ${secret}`, 'x-api-key': '' },
      { authorization: `Basic ${btoa(`anyone:${secret}`)}` },
      { 'X-API-Key': secret },
      { 'Izanami-Client-Id': 'shipped', 'Izanami-Client-Secret': secret },
    ]) {
      expect(await whoAmI(headers)).toBe('shipped');
    }
    expect(await whoAmI({ 'Izanami-Client-Id': 'root', 'Izanami-Client-Secret': secret })).toBe(401);
    expect(await whoAmI({ 'Izanami-Client-Secret': secret })).toBe(401);
  });

  it('counts as none when it is empty', async () => {
    expect((await guidon.get('/sets', { key: null, headers: { 'x-api-key': '' } })).status).toBe(200);
  });

  it('is shown once, stored as a hash, and dead once revoked', async () => {
    const { secret } = (await create({ name: 'ci', role: 'write' })).body;
    const listed = await guidon.get('/api/admin/keys');
    expect(listed.body.keys.find(({ name }) => name === 'ci')).toEqual({
      name: 'ci',
      role: 'write',
      sets: ['*'],
      createdAt: expect.any(String),
      expired: false,
    });
    const { content } = await guidon.services.store.catalog.log.load();
    expect(JSON.stringify([...content.keys.values()])).not.toContain(secret);

    expect(await whoAmI({ authorization: secret })).toBe('ci');
    expect((await guidon.delete('/api/admin/keys/ci')).status).toBe(200);
    expect(await whoAmI({ authorization: secret })).toBe(401);
  });

  it('stops working when it expires', async () => {
    const expiresAt = '2100-01-01T00:00:00Z';
    const { secret } = (await create({ name: 'temporary', role: 'read', expiresAt })).body;
    guidon.time.now = Date.parse(expiresAt) - 1;
    expect(await whoAmI({ authorization: secret })).toBe('temporary');
    guidon.time.now += 1;
    expect(await whoAmI({ authorization: secret })).toBe(401);
  });

  it.each([
    [{ name: 'root', role: 'read' }, 409, 'exists'],
    [{ name: 'twin', role: 'read', secret: ROOT_KEY }, 409, 'secret'],
    [{ name: 'a', role: 'owner' }, 400, 'role'],
    [{ name: 'a', role: 'read', sets: [] }, 400, 'sets'],
    [{ name: 'a', role: 'read', set: 'typo' }, 400, 'set'],
    [{ name: 'a', role: 'read', expiresAt: '2001-01-01T00:00:00Z' }, 400, 'past'],
    [{ name: 'a', role: 'read', secret: 'two words' }, 400, 'secret'],
  ])('is refused as %j', async (body, status, cause) => {
    expect(await create(body)).toMatchObject({ status, body: { message: expect.stringContaining(cause) } });
  });

  it('names the set of a route that names none, if it has only one', async () => {
    const set = await guidon.newSet({ flags: [{ name: 'a' }] });
    const revisionFor = async (key: string) =>
      (await guidon.get('/api/admin/aliases', { key })).headers.get('x-revision');
    expect(await revisionFor(await set.newKey('read'))).toBe('1');
    expect(await revisionFor(await guidon.newKey('read', [set.name, 'default']))).toBe('0');
    const key = await guidon.newKey('read', [set.name, 'another']);
    expect((await guidon.get('/api/admin/aliases', { key })).body.message).toContain('X-Feature-Set');
  });
});

describe('an admin', () => {
  it('manages only sets and keys within its own patterns', async () => {
    const key = await guidon.newKey('admin', ['team-*']);
    expect((await guidon.post('/set', { channelSet: 'team-a' }, { key })).status).toBe(201);
    expect((await guidon.post('/set', { channelSet: 'other' }, { key })).status).toBe(403);
    expect((await create({ name: 'inside', role: 'admin', sets: ['team-a*'] }, key)).status).toBe(201);
    for (const sets of [undefined, ['*'], ['team*'], ['team-a', 'other']]) {
      expect((await create({ name: 'outside', role: 'read', sets }, key)).status).toBe(403);
    }
    expect((await guidon.get('/api/admin/keys', { key })).body.keys.map(({ sets }) => sets)).toEqual([
      ['team-a*'],
      ['team-*'],
    ]);
    expect((await guidon.delete('/api/admin/keys/root', { key })).status).toBe(404);
  });

  it('cannot revoke the last admin key for all sets', async () => {
    await guidon.newKey('admin', ['some-*']);
    expect((await guidon.delete('/api/admin/keys/root')).body.code).toBe('last_admin_key');
    await create({ name: 'second', role: 'admin' });
    expect((await guidon.delete('/api/admin/keys/second')).status).toBe(200);
  });
});
