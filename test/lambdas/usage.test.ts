import { InMemStorageProvider, Unleash } from 'unleash-client';
import { afterEach, describe, expect, it, onTestFinished } from 'vitest';
import { startGuidon, useGuidon } from '../support/guidon.ts';

const guidon = useGuidon();
afterEach(() => {
  guidon.time.now = undefined;
});

const report = (toggles: unknown, stop?: unknown) => ({ appName: 'shop', instanceId: 'i', bucket: { stop, toggles } });
const colour = { name: 'colour', enabled: true, variants: [{ name: 'red', weight: 1000 }] };

describe('reports', () => {
  it('sums one count to each of two instances on a third', async () => {
    const set = await guidon.newSet({ flags: [{ name: 'a' }] });
    const env = { GUIDON_DYNAMODB_ENDPOINT: guidon.endpoint };
    for (const instance of [await startGuidon({ env }), await startGuidon({ env })]) {
      onTestFinished(() => instance.close());
      const answer = await instance.post('/api/client/metrics', report({ a: { yes: 1 } }), { set: set.name });
      expect(answer.status).toBe(202);
    }
    expect((await set.get('/api/admin/usage')).body.flags).toMatchObject([{ name: 'a', yes: 2, no: 0 }]);
  });

  it('shows counts by hour and variant, only of what exists, and outside the log', async () => {
    const set = await guidon.newSet({ flags: [colour, { name: 'idle' }, { name: 'old', archived: true }] });
    const { revision } = await set.stored();
    guidon.time.now = Date.parse('2030-01-01T10:20:00Z');
    const toggles = { colour: { yes: 3, no: 1, variants: { red: 3, pink: 9 } }, ghost: { yes: 1 }, old: { no: 1 } };
    await set.post('/api/client/metrics', report(toggles, '2030-01-01T08:59:00Z'));
    await set.post('/api/frontend/client/metrics', report(toggles));

    const lastSeenAt = '2030-01-01T10:20:00.000Z';
    expect((await set.get('/api/admin/usage?hours=2')).body).toEqual({
      hours: 2,
      from: '2030-01-01T09:00:00.000Z',
      flags: [
        { name: 'colour', yes: 3, no: 1, lastSeenAt },
        { name: 'idle', yes: 0, no: 0, lastSeenAt: null },
      ],
    });
    const once = { yes: 3, no: 1, variants: [{ name: 'red', count: 3 }] };
    expect((await set.get('/api/admin/usage/colour?hours=3')).body).toMatchObject({
      yes: 6,
      variants: [{ name: 'red', count: 6 }],
      lastSeenAt,
      byHour: [
        { hour: '2030-01-01T08:00:00.000Z', ...once },
        { hour: '2030-01-01T09:00:00.000Z', yes: 0, no: 0, variants: [] },
        { hour: '2030-01-01T10:00:00.000Z', ...once },
      ],
    });
    expect((await set.get('/api/admin/usage/old')).body).toMatchObject({ no: 0, lastSeenAt: null });
    expect((await set.stored()).revision).toBe(revision);
  });

  it('takes any JSON, and counts what it can read', async () => {
    const set = await guidon.newSet({ flags: ['__proto__', 'a', 'b', 'c'].map((name) => ({ name })) });
    const odd = JSON.parse('{"__proto__":{"yes":"4","no":-1,"variants":[]},"a":null,"b":{"yes":1e300,"no":2}}');
    const most = report({ c: { yes: Number.MAX_SAFE_INTEGER } }, 1e18);
    for (const body of [undefined, null, [], {}, { bucket: 1 }, report(null), report(odd, 'soon'), most, most]) {
      expect((await set.post('/api/client/metrics', body)).status).toBe(202);
      expect((await set.post('/api/client/register', body)).status).toBe(202);
    }
    const { flags } = (await set.get('/api/admin/usage')).body;
    expect(flags.map(({ name, yes, no }) => [name, yes, no])).toEqual([
      ['__proto__', 4, 0],
      ['a', 0, 0],
      ['b', 0, 2],
      ['c', Number.MAX_SAFE_INTEGER, 0],
    ]);
  });

  it("counts what Unleash's Node SDK reports", async () => {
    const set = await guidon.newSet({ flags: [colour] });
    const unleash = new Unleash({
      appName: 'shop',
      url: `${guidon.url}/api`,
      customHeaders: { Authorization: await set.newKey('read') },
      storageProvider: new InMemStorageProvider(),
      metricsInterval: 50,
    });
    onTestFinished(() => unleash.destroy());
    await Promise.all(['synchronized', 'registered'].map((event) => new Promise((done) => unleash.once(event, done))));
    unleash.getVariant('colour', { userId: 'ann' });
    await expect
      .poll(async () => (await set.get('/api/admin/usage/colour')).body, { timeout: 10_000 })
      .toMatchObject({ yes: 1, variants: [{ name: 'red', count: 1 }] });
  });

  it('lets an evaluate key report from a frontend, and no more', async () => {
    const set = await guidon.newSet({ flags: [colour] });
    const key = await set.newKey('evaluate');
    expect((await set.post('/api/frontend/client/register', {}, { key })).status).toBe(200);
    expect((await set.post('/api/frontend/client/metrics', {}, { key })).status).toBe(200);
    expect((await set.post('/api/frontend/client/metrics', {}, { key: null })).status).toBe(401);
    expect((await set.post('/api/client/metrics', {}, { key })).status).toBe(403);
    expect((await set.get('/api/admin/usage', { key })).status).toBe(403);
    expect((await set.get('/api/admin/usage/colour', { key })).status).toBe(403);
  });

  it('names a bad period or flag', async () => {
    for (const hours of ['0', '169', '1.5', 'week']) {
      const { status, body } = await guidon.get(`/api/admin/usage?hours=${hours}`);
      expect([status, body.message]).toEqual([400, expect.stringContaining('hours: must be a whole number from 1')]);
    }
    expect((await guidon.get('/api/admin/usage/ghost')).body.code).toBe('flag_not_found');
  });
});
