import { afterEach, describe, expect, it, onTestFinished } from 'vitest';
import { startGuidon, useGuidon } from '../support/guidon.ts';
import { flagFor } from '../support/requests.ts';

const guidon = useGuidon({ prefix: '/prod' });
afterEach(() => {
  guidon.time.now = undefined;
});

const routes = [
  { method: 'GET', path: '/api/frontend' },
  { method: 'POST', path: '/api/frontend' },
  { method: 'POST', path: '/ofrep/v1/evaluate/flags' },
  { method: 'POST', path: '/ofrep/v1/evaluate/flags/f' },
];

describe.each(routes)('$method $path, under a base path,', ({ method, path }) => {
  const ask = (client, context = {}, options = {}) =>
    method === 'GET'
      ? client.get(`${path}?${new URLSearchParams(context)}`, options)
      : client.post(path, { context }, options);
  const tagOf = async (...request) => (await ask(...request)).headers.get('etag');
  const statusSince = async (tag: string, set, context = {}, headers = {}) =>
    (await ask(set, context, { headers: { 'if-none-match': tag, ...headers } })).status;
  const on = { name: 'f', enabled: true };
  const withPayload = (value: string) => ({
    ...on,
    valueType: 'string',
    variants: [{ name: 'v', weight: 1000, payload: { type: 'string', value } }],
  });

  it('answers 304 with no body to a strong, a weak and a listed ETag', async () => {
    const set = await guidon.newSet({ flags: [on] });
    const tag = await tagOf(set);
    for (const given of [tag, `W/${tag}`, `"y", ${tag}`]) {
      expect(await ask(set, {}, { headers: { 'if-none-match': given } })).toMatchObject({ status: 304, text: '' });
    }
  });

  it('keeps its ETag across instances, and across edits that change no verdict', async () => {
    const set = await guidon.newSet({ flags: [on] });
    const tag = await tagOf(set);
    await set.seed([{ ...on, description: 'new words' }]);
    const other = await startGuidon({ env: { GUIDON_DYNAMODB_ENDPOINT: guidon.endpoint } });
    onTestFinished(() => other.close());
    expect([await tagOf(set), await tagOf(other, {}, { set: set.name })]).toEqual([tag, tag]);
  });

  it("answers in full after a new payload, a parent's change, a segment edit and an archive", async () => {
    const child = { ...withPayload('2'), dependencies: [{ feature: 'p' }] };
    const segment = (values) => (draft) =>
      draft.segments.set('1', { id: 1, name: 's', constraints: [{ contextName: 'plan', operator: 'IN', values }] });
    const set = await guidon.newSet({ flags: [withPayload('1'), { name: 'p', enabled: true }] });
    await set.edit(segment(['pro']));
    for (const change of [
      () => set.seed([child]),
      () => set.seed([{ name: 'p' }]),
      () => set.seed([{ ...on, strategies: [{ name: 'default', segments: [1] }] }]),
      () => set.edit(segment(['free'])),
      () => set.edit(segment(['pro'])),
      () => set.seed([{ name: 'f', archived: true }]),
    ]) {
      const tag = await tagOf(set, { plan: 'pro' });
      await change();
      const isGone = path.endsWith('/f') && (await set.stored()).content.flags.get('f').archived;
      expect(await statusSince(tag, set, { plan: 'pro' })).toBe(isGone ? 404 : 200);
    }
  });

  it('answers in full when the context or an override changes a verdict', async () => {
    const requestToggle = { versions: 2, defaultVersion: 1, overridable: true };
    const set = await guidon.newSet({ flags: [{ ...flagFor('f', 'plan', 'pro'), requestToggle }] });
    expect(await statusSince(await tagOf(set, { plan: 'free' }), set, { plan: 'pro' })).toBe(200);
    const tag = await tagOf(set, { plan: 'pro' });
    expect(await statusSince(tag, set, { plan: 'pro' }, { 'x-knora-feature-toggles': 'f:2=on' })).toBe(200);
    expect(await statusSince(tag, set, { plan: 'pro' }, { 'x-knora-feature-toggles': 'f=on' })).toBe(400);
  });

  it("follows the server's clock, and no caller's", async () => {
    const constraints = [{ contextName: 'currentTime', operator: 'DATE_AFTER', value: '2040-01-01T00:00:00Z' }];
    const set = await guidon.newSet({ flags: [{ ...on, strategies: [{ name: 'default', constraints }] }] });
    const tag = await tagOf(set);
    const later = '2041-01-01T00:00:00Z';
    const context = { currentTime: later, at: later, 'properties[currentTime]': later };
    expect(await statusSince(tag, set, context)).toBe(304);
    guidon.time.now = Date.parse(later);
    expect(await statusSince(tag, set)).toBe(200);
  });

  it('allows a preflight with no key, and exposes ETag and our headers', async () => {
    const asked = 'authorization,content-type,if-none-match,unleash-appname,x-feature-set,x-knora-feature-toggles';
    const origin = { origin: 'https://shop.example' };
    const headers = { ...origin, 'access-control-request-method': method, 'access-control-request-headers': asked };
    const preflight = await fetch(guidon.url + path, { method: 'OPTIONS', headers });
    expect([preflight.status, preflight.headers.get('access-control-allow-headers')]).toEqual([204, asked]);
    const answer = await ask(await guidon.newSet({ flags: [on] }), {}, { headers: origin });
    expect(answer.headers.get('access-control-expose-headers')).toMatch(/ETag.*X-Revision.*X-Knora-Feature-Toggles/);
  });

  it('needs a key, and tells an evaluate key no rule, list or problem', async () => {
    const broken = { contextName: 'secret-field', operator: 'secret-operator', values: ['secret-value'] };
    const strategies = [
      { name: 'secret-strategy', parameters: { list: 'secret-list' } },
      { name: 'default', constraints: [broken] },
      { name: 'script', parameters: { type: 'javascript', script: 'function enabled() { throw "secret-script" }' } },
      { name: 'userWithId', title: 'secret-title', parameters: { userIds: 'ann,secret-user' } },
    ];
    const variants = [{ name: 'v', weight: 1000, overrides: [{ contextName: 'userId', values: ['secret-pin'] }] }];
    const set = await guidon.newSet({ flags: [{ ...on, description: 'secret-words', strategies, variants }] });
    const key = await set.newKey('evaluate');
    for (const userId of ['ann', 'bob']) {
      const { status, text, headers } = await ask(set, { userId }, { key });
      expect([status, text.includes('"v"')]).toEqual([200, userId === 'ann']);
      expect(text + [...headers]).not.toContain('secret');
    }
    expect((await ask(set, {}, { key: null })).status).toBe(401);
  });
});
