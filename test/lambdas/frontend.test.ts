import { InMemoryStorageProvider, UnleashClient } from 'unleash-proxy-client';
import { describe, expect, it, onTestFinished } from 'vitest';
import recorded from '../fixtures/unleash-frontend.json';
import { useGuidon } from '../support/guidon.ts';
import { flagFor, watchedFetch } from '../support/requests.ts';

const guidon = useGuidon({ prefix: '/prod' });
const namesOf = ({ body }) => body.toggles.map(({ name }) => name);
const patience = { timeout: 10_000 };

describe('the frontend API', () => {
  it('words its toggles as Unleash does, and leaves out what is off', async () => {
    const variants = [{ name: 'b', weight: 1000, payload: { type: 'string', value: 'value-b' } }];
    const set = await guidon.newSet({
      flags: [{ name: 'flag-0001', enabled: true }, { name: 'flag-0009', enabled: true, variants }, { name: 'off' }],
    });
    const toggles = recorded.toggles.filter(({ name }) => ['flag-0001', 'flag-0009'].includes(name));
    expect((await set.get('/api/frontend')).text).toBe(JSON.stringify({ toggles }));
  });

  it('reads the same context from a query and from a body', async () => {
    const isEmpty = { contextName: 'note', operator: 'REGEX', value: '^$' };
    const flags = [
      flagFor('bare', 'region', 'eu'),
      { name: 'empty', enabled: true, strategies: [{ name: 'default', constraints: [isEmpty] }] },
      flagFor('odd', '__proto__', 'x'),
      flagFor('plan', 'plan', 'pro'),
      flagFor('user', 'userId', '7'),
    ];
    const set = await guidon.newSet({ flags });
    const query = 'userId=7&properties[plan]=pro&plan=free&region=eu&properties[note]=&properties[__proto__]=x';
    const properties = JSON.parse('{"plan":"pro","note":"","__proto__":"x"}');
    const context = { userId: 7, sessionId: null, plan: 'free', region: 'eu', properties };
    const all = flags.map(({ name }) => name);
    expect(namesOf(await set.get(`/api/frontend?${query}`))).toEqual(all);
    expect(namesOf(await set.post('/api/frontend', { context }))).toEqual(all);
    expect(namesOf(await set.post('/api/frontend'))).toEqual([]);
    expect((await set.post('/api/frontend', { context: { userId: {} } })).body.message).toContain('context.userId');
  });

  it("takes the caller's address unless the context has one", async () => {
    const set = await guidon.newSet({ flags: [flagFor('local', 'remoteAddress', '127.0.0.1')] });
    expect(namesOf(await set.get('/api/frontend'))).toEqual(['local']);
    expect(namesOf(await set.get('/api/frontend?remoteAddress=192.0.2.1'))).toEqual([]);
  });

  it.each([false, true])('serves unleash-proxy-client, polls and reports too (POST: %s)', async (usePOSTrequests) => {
    const variants = [{ name: 'red', weight: 1000, payload: { type: 'string', value: '#f00' } }];
    const set = await guidon.newSet({ flags: [{ ...flagFor('pro', 'plan', 'pro'), variants }, { name: 'later' }] });
    const { fetch, statuses } = watchedFetch();
    const client = new UnleashClient({
      url: `${guidon.url}/api/frontend`,
      clientKey: await set.newKey('evaluate'),
      appName: 'shop',
      context: { userId: 'ann', properties: { plan: 'pro' } },
      storageProvider: new InMemoryStorageProvider(),
      refreshInterval: 0.05,
      usePOSTrequests,
      fetch,
    });
    onTestFinished(() => client.stop());
    await client.start();
    expect(client.getVariant('pro')).toMatchObject({ name: 'red', enabled: true, payload: { value: '#f00' } });
    expect(client.isEnabled('later')).toBe(false);
    await client.sendMetrics();
    expect((await set.get('/api/admin/usage')).body.flags).toMatchObject([{ no: 1 }, { yes: 1 }]);
    expect((await set.get('/api/admin/usage/pro')).body.variants).toEqual([{ name: 'red', count: 1 }]);

    await expect.poll(() => statuses, patience).toContain(304);
    await set.seed([{ name: 'later', enabled: true }]);
    await expect.poll(() => client.isEnabled('later'), patience).toBe(true);
    await client.updateContext({ userId: 'ann', properties: { plan: 'free' } });
    await expect.poll(() => client.isEnabled('pro'), patience).toBe(false);
  });
});
