import { afterEach, describe, expect, it } from 'vitest';
import { useGuidon } from '../support/guidon.ts';

const guidon = useGuidon({ prefix: '/prod' });
const flags = [{ name: 'live', enabled: true }, { name: 'draft' }, { name: '__proto__' }];
const lookUp = async (id: string) => {
  const { status, body } = await guidon.get(`/set/${id}/features`, { key: null });
  return status === 200 ? body.features : status;
};
async function aliasFor(body?: unknown) {
  const set = await guidon.newSet({ flags });
  const created = await guidon.post(`/set/${set.name}/aliases`, body);
  return { set, created, id: created.body.alias_id };
}
afterEach(() => {
  guidon.time.now = undefined;
});

describe('an alias of a private set', () => {
  it('works with no key until it is removed', async () => {
    const { set, created, id } = await aliasFor();
    expect(created.body).toEqual({
      alias_id: expect.stringMatching(/^[0-9a-f]{32}$/),
      url: `${guidon.url}/alias/${id}`,
    });
    expect([await lookUp(set.name), await lookUp(id)]).toEqual([404, ['live']]);

    const key = await guidon.newKey('write', ['another-set']);
    expect((await guidon.delete(`/alias/${id}`, { key })).status).toBe(404);
    expect((await guidon.delete(`/alias/${id}`)).status).toBe(200);
    expect(await lookUp(id)).toBe(404);
  });

  it('is gone from the moment that it expires', async () => {
    const expiresAt = '2100-01-01T00:00:00+01:00';
    const { set, id } = await aliasFor({ expiresAt });
    guidon.time.now = Date.parse(expiresAt) - 1;
    expect(await lookUp(id)).toEqual(['live']);
    guidon.time.now += 1;
    expect(await lookUp(id)).toBe(404);
    expect((await guidon.get(`/set/${set.name}/aliases`)).body).toEqual({ aliases: [] });
    expect((await set.get('/api/admin/aliases')).body.aliases).toMatchObject([{ alias_id: id, expired: true }]);
  });

  it('pins flags for its own callers only', async () => {
    const { set, id } = await aliasFor('{"overrides": {"live": false, "draft": true, "__proto__": true}}');
    expect(await lookUp(id)).toEqual(['__proto__', 'draft']);
    expect((await guidon.get(`/set/${set.name}/features`)).body.features).toEqual(['live']);
  });

  it('cannot pin a flag that does not exist', async () => {
    const { created } = await aliasFor({ overrides: { typo: true } });
    expect(created).toMatchObject({ status: 400, body: { message: expect.stringContaining('"typo"') } });
  });

  it('lists no aliases, and cannot ask about another time', async () => {
    const { id } = await aliasFor();
    expect((await guidon.get(`/set/${id}/aliases`)).status).toBe(404);
    expect((await guidon.post(`/set/${id}/evaluate`, { at: '2100-01-01T00:00:00Z' }, { key: null })).status).toBe(403);
  });

  it('shares one namespace with sets', async () => {
    const { set } = await aliasFor({ alias_id: 'taken' });
    expect((await guidon.post('/set', { channelSet: 'taken' })).status).toBe(409);
    expect((await aliasFor({ alias_id: 'taken' })).created.status).toBe(409);
    expect((await aliasFor({ alias_id: set.name })).created.status).toBe(409);
  });

  it('goes with its set, and does not come back with a new set of that name', async () => {
    const { set, id } = await aliasFor();
    await guidon.delete(`/set/${set.name}`, { headers: { 'if-match': '1' } });
    await guidon.post('/set', { channelSet: set.name, public: true });
    expect([await lookUp(id), await lookUp(set.name)]).toEqual([404, []]);
  });
});
