import { OFREPProvider } from '@openfeature/ofrep-provider';
import { OFREPWebProvider } from '@openfeature/ofrep-web-provider';
import { OpenFeature } from '@openfeature/server-sdk';
import { OpenFeature as WebOpenFeature } from '@openfeature/web-sdk';
import { describe, expect, it, onTestFinished } from 'vitest';
import { useGuidon } from '../support/guidon.ts';
import { flagFor, watchedFetch } from '../support/requests.ts';

const guidon = useGuidon({ prefix: '/prod' });
const FLAGS = '/ofrep/v1/evaluate/flags';
const patience = { timeout: 10_000 };

const typed = (name: string, valueType: string, value: string, enabled = true) => ({
  name,
  enabled,
  valueType,
  variants: [{ name: 'v', weight: 1000, payload: { type: 'string', value } }],
});
const rollout = (name: string, percentage: number) => ({
  name,
  enabled: true,
  strategies: [{ name: 'canary', parameters: { percentage } }],
});
const flags = [
  { name: 'all', enabled: true, requestToggle: { versions: 3, defaultVersion: 2, overridable: true } },
  { name: 'broken', enabled: true, strategies: [{ name: 'unheard-of' }] },
  typed('config', 'object', '{"sizes": [1, 2]}'),
  rollout('inside', 14),
  typed('limit', 'number', '2.5'),
  typed('misfit', 'number', 'many'),
  { name: 'off' },
  rollout('outside', 13),
  flagFor('pro', 'plan', 'pro'),
  typed('resting', 'string', 'unused', false),
  typed('title', 'string', 'Say "hi"'),
];

describe('OFREP', () => {
  it('lists every flag for a bare targetingKey, as it answers for each alone', async () => {
    const set = await guidon.newSet({ flags: [...flags, { name: 'gone', archived: true }] });
    const request = { context: { targetingKey: 'me2' } };
    const { body } = await set.post(FLAGS, request);
    expect(body.flags).toEqual([
      { key: 'all', value: true, reason: 'STATIC', metadata: { version: 2 } },
      { key: 'broken', value: false, reason: 'UNKNOWN' },
      { key: 'config', value: { sizes: [1, 2] }, reason: 'STATIC', variant: 'v' },
      { key: 'inside', value: true, reason: 'SPLIT' },
      { key: 'limit', value: 2.5, reason: 'STATIC', variant: 'v' },
      { key: 'misfit', errorCode: 'PARSE_ERROR', errorDetails: expect.stringContaining('valueType, number') },
      { key: 'off', value: false, reason: 'DISABLED' },
      { key: 'outside', value: false, reason: 'SPLIT' },
      { key: 'pro', value: false, reason: 'TARGETING_MATCH' },
      { key: 'resting', reason: 'DISABLED' },
      { key: 'title', value: 'Say "hi"', reason: 'STATIC', variant: 'v' },
    ]);
    for (const entry of body.flags) {
      const single = await set.post(`${FLAGS}/${entry.key}`, request);
      expect(single).toMatchObject({ status: entry.errorCode ? 400 : 200, body: entry });
    }
    for (const empty of [{ context: {} }, {}, undefined]) expect((await set.post(FLAGS, empty)).status).toBe(200);
  });

  it('calls a choice among variants a split, and shows the version that a header picks', async () => {
    const variants = ['a', 'b'].map((name) => ({ name, weight: 500 }));
    const set = await guidon.newSet({ flags: [flags[0], { name: 'zoë & co', enabled: true, variants }] });
    expect((await set.post(`${FLAGS}/${encodeURIComponent('zoë & co')}`)).body.reason).toBe('SPLIT');
    const headers = { 'x-knora-feature-toggles': 'all:3=on' };
    expect((await set.post(`${FLAGS}/all`, {}, { headers })).body.metadata).toEqual({ version: 3 });
  });

  it.each([
    ['object', '7'],
    ['object', 'null'],
    ['object', '{}, "value": true'],
    ['number', ' '],
    ['number', '1e999'],
  ])('does not pass off as a %s the payload %j', async (valueType, payload) => {
    const set = await guidon.newSet({ flags: [typed('f', valueType, payload)] });
    expect((await set.post(FLAGS)).body.flags).toMatchObject([{ key: 'f', errorCode: 'PARSE_ERROR' }]);
  });

  it.each([
    ['ghost', {}, 404, 'FLAG_NOT_FOUND'],
    ['constructor', {}, 404, 'FLAG_NOT_FOUND'],
    ['%E0', {}, 400, 'GENERAL'],
    ['off', '{"context":', 400, 'PARSE_ERROR'],
    ['off', { context: [] }, 400, 'INVALID_CONTEXT'],
    ['off', { context: { targetingKey: 7 } }, 400, 'INVALID_CONTEXT'],
    ['off', { context: { note: 'x'.repeat(40_000) } }, 413, 'INVALID_CONTEXT'],
  ])('words a refusal about %s as the protocol does (%#)', async (key, body, status, errorCode) => {
    expect(await guidon.post(`${FLAGS}/${key}`, body)).toMatchObject({ status, body: { key, errorCode } });
  });

  it("serves OpenFeature's server provider", async () => {
    const set = await guidon.newSet({ flags });
    const headers = [['Authorization', `Bearer ${await set.newKey('evaluate')}`]];
    await OpenFeature.setProviderAndWait('server', new OFREPProvider({ baseUrl: guidon.url, headers }));
    onTestFinished(() => OpenFeature.close());
    const client = OpenFeature.getClient('server');
    expect(await client.getBooleanValue('pro', false, { targetingKey: 'ann', plan: 'pro' })).toBe(true);
    expect(await client.getBooleanValue('off', true)).toBe(false);
    expect((await client.getBooleanDetails('all', false)).flagMetadata).toEqual({ version: 2 });
    expect(await client.getStringDetails('title', '')).toMatchObject({ value: 'Say "hi"', variant: 'v' });
    expect(await client.getNumberValue('limit', 0)).toBe(2.5);
    expect(await client.getObjectValue('config', {})).toEqual({ sizes: [1, 2] });
    expect(await client.getStringValue('resting', 'mine')).toBe('mine');
    expect(await client.getBooleanDetails('ghost', true)).toMatchObject({ value: true, errorCode: 'FLAG_NOT_FOUND' });
    expect(await client.getNumberDetails('misfit', 1)).toMatchObject({ value: 1, errorCode: 'PARSE_ERROR' });
  });

  it("serves OpenFeature's web provider, which polls", async () => {
    const set = await guidon.newSet({ flags });
    const { fetch: fetchImplementation, statuses } = watchedFetch();
    const headers = [['x-api-key', await set.newKey('evaluate')]];
    const options = { baseUrl: guidon.url, headers, pollInterval: 50, cacheMode: 'disabled', fetchImplementation };
    await WebOpenFeature.setProviderAndWait('web', new OFREPWebProvider(options), { targetingKey: 'ann' });
    onTestFinished(() => WebOpenFeature.close());
    const client = WebOpenFeature.getClient('web');
    expect(client.getObjectValue('config', {})).toEqual({ sizes: [1, 2] });
    expect(client.getStringDetails('resting', 'mine')).toMatchObject({ value: 'mine', reason: 'DISABLED' });
    expect(client.getBooleanValue('pro', true)).toBe(false);

    await expect.poll(() => statuses, patience).toContain(304);
    await set.seed([{ name: 'off', enabled: true }]);
    await expect.poll(() => client.getBooleanValue('off', false), patience).toBe(true);
    await WebOpenFeature.setContext('web', { targetingKey: 'ann', plan: 'pro' });
    await expect.poll(() => client.getBooleanValue('pro', false), patience).toBe(true);
  });
});
