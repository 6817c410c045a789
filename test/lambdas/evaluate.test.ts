import { beforeAll, describe, expect, it } from 'vitest';
import { useGuidon } from '../support/guidon.ts';

const guidon = useGuidon();
let set: Awaited<ReturnType<typeof guidon.newSet>>;

const constrained = (name: string, constraint: object) => ({
  name,
  enabled: true,
  strategies: [{ name: 'default', constraints: [constraint] }],
});
const payload = { type: 'string', value: 'Buy now' };

beforeAll(async () => {
  set = await guidon.newSet({
    public: true,
    flags: [
      { name: 'button', enabled: true, variants: [{ name: 'red', weight: 1000, payload }] },
      constrained('pro', { contextName: 'plan', operator: 'IN', values: ['pro'] }),
      constrained('not-bob', { contextName: 'userId', operator: 'NOT_IN', values: ['bob'] }),
      constrained('later', { contextName: 'currentTime', operator: 'DATE_AFTER', value: '2099-01-01T00:00:00Z' }),
    ],
  });
});

const evaluate = (body?: object, options = {}) =>
  guidon.post(`/set/${set.name}/evaluate`, body, { key: null, ...options });
const namesFor = async (body?: object, options = {}) =>
  (await evaluate(body, options)).body.features.map(({ name }) => name);

describe('evaluate', () => {
  it('gives the revision and the flags that are on, with their variants', async () => {
    const answer = await evaluate({ context: { userId: 'bob' } });
    expect(answer.body).toEqual({ revision: 1, features: [{ name: 'button', variant: { name: 'red', payload } }] });
    expect(answer.headers.get('x-revision')).toBe('1');
  });

  it.each([{ properties: { plan: 'pro' } }, { attributes: [{ name: 'plan', value: 'pro' }] }, { plan: 'pro' }])(
    'reads a property given as %j',
    async (context) => expect(await namesFor({ context })).toContain('pro'),
  );

  it.each([
    undefined,
    {},
    { context: null, at: '' },
    { context: { userId: '', attributes: null } },
    { context: { userId: 42 } },
  ])('takes %j, as generated SDKs send it', async (body) =>
    expect(await namesFor(body)).toEqual(['button', 'not-bob']),
  );

  it('answers for another time only with the read role', async () => {
    const at = '2100-01-01T00:00:00Z';
    expect(await namesFor({ context: { currentTime: at, properties: { currentTime: at } } })).not.toContain('later');
    expect((await evaluate({ at })).status).toBe(403);
    expect((await evaluate({ at }, { key: await set.newKey('evaluate') })).status).toBe(403);
    expect((await evaluate({ at }, { key: await guidon.newKey('admin', ['another-set']) })).status).toBe(403);
    expect(await namesFor({ at }, { key: await set.newKey('read') })).toContain('later');
  });
});

describe('a lookup', () => {
  const lookUp = (query = '', headers = {}) => guidon.get(`/set/${set.name}/features${query}`, { key: null, headers });

  it('with no user leaves out "everyone but these ids"', async () => {
    expect((await lookUp()).body.features).toEqual(['button']);
    expect((await lookUp('?user_id=ann')).body.features).toEqual(['button', 'not-bob']);
  });

  it('is a 304 with no body for each form of a matching If-None-Match, and a 200 for other verdicts', async () => {
    const etag = (await lookUp('?user_id=ann')).headers.get('etag');
    for (const header of [etag, `W/${etag}`, `"other", ${etag}`]) {
      const answer = await lookUp('?user_id=ann', { 'if-none-match': header });
      expect([answer.status, answer.text, answer.headers.get('etag')]).toEqual([304, '', etag]);
    }
    expect((await lookUp('?user_id=bob', { 'if-none-match': etag })).status).toBe(200);
  });
});
