import { createServer } from 'node:http';
import middy from '@middy/core';
import { describe, expect, it, onTestFinished } from 'vitest';
import { createClient } from '../../lib/client/index.ts';
import { middyToggles, withToggles } from '../../lib/client/toggles.ts';
import { listen } from '../../lib/local/listening.ts';
import { useGuidon } from '../support/guidon.ts';
import { flagFor } from '../support/requests.ts';

const guidon = useGuidon();
const HEADER = 'X-Knora-Feature-Toggles';

async function newClient(options = {}) {
  const set = await guidon.newSet({
    public: true,
    flags: [
      { name: 'locked', requestToggle: { versions: 1, defaultVersion: 1, overridable: false } },
      { ...flagFor('search', 'userId', 'ann'), requestToggle: { versions: 2, defaultVersion: 1, overridable: true } },
    ],
  });
  return createClient({ url: guidon.url, set: set.name, ...options });
}

const context = ({ headers }) => ({ userId: headers.user });
const parseBody = (flags) => JSON.stringify({ search: flags.version('search') ?? 0 });

const apis = {
  async http(client) {
    const listener = withToggles({ client, context }, (_, response, flags) => response.end(parseBody(flags)));
    const { url, close } = await listen(createServer(listener), 0, '127.0.0.1');
    onTestFinished(close);
    return async (headers) => {
      const response = await fetch(url, { headers });
      const [toggles, vary] = [HEADER, 'Vary'].map((name) => response.headers.get(name) ?? undefined);
      return { status: response.status, toggles, vary, body: await response.json() };
    };
  },
  async middy(client) {
    const handler = middy()
      .use(middyToggles({ client, context }))
      .handler((_, { flags }) => ({ statusCode: 200, body: parseBody(flags) }));
    return async (sent) => {
      const { statusCode, headers, body } = await handler({ headers: sent }, {});
      return { status: statusCode, toggles: headers[HEADER], vary: headers.Vary, body: JSON.parse(body) };
    };
  },
};

describe.each(Object.entries(apis))("a user's own API on %s", (_, serve) => {
  it('honours the header for that request alone, and answers with what is in effect', async () => {
    const call = await serve(await newClient());
    const answer = (search, toggles) => ({ status: 200, toggles, vary: HEADER, body: { search } });
    expect(await call({ [HEADER]: 'search:2=on' })).toEqual(answer(2, 'locked=off,search:2=on'));
    expect(await call({})).toEqual(answer(0, 'locked=off,search=off'));
    expect(await call({ user: 'ann' })).toEqual(answer(1, 'locked=off,search:1=on'));
    expect(await call({ user: 'ann', [HEADER.toLowerCase()]: 'search=no' })).toEqual(
      answer(0, 'locked=off,search=off'),
    );
  });

  it('answers 400 to a bad header, naming the toggle', async () => {
    const call = await serve(await newClient());
    for (const toggles of ['locked:1=on', 'ghost=off', 'search=on', 'search:3=on', 'search:1=off', 'search:1=maybe']) {
      const message = expect.stringContaining(toggles.split(/[:=]/)[0]);
      expect(await call({ [HEADER]: toggles })).toMatchObject({ status: 400, body: { message } });
    }
  });

  it('works on without Guidon, but refuses an override that it cannot check', async () => {
    let isDown = false;
    const flaky = (...request) => (isDown ? Promise.reject(new Error('down')) : fetch(...request));
    const call = await serve(await newClient({ maxAgeMs: 0, fetch: flaky, defaults: { search: { version: 1 } } }));
    await call({ [HEADER]: 'search:2=on' });
    isDown = true;
    expect(await call({ [HEADER]: 'search:2=on' })).toMatchObject({ status: 200, body: { search: 2 } });
    expect(await call({})).toMatchObject({ status: 200, toggles: undefined, body: { search: 1 } });
    expect(await call({ [HEADER]: 'search=off' })).toMatchObject({
      status: 503,
      body: { code: 'toggles_unavailable' },
    });
  });
});

describe('middyToggles', () => {
  it("reads a repeated header, and adds to an error's answer without changing the original", async () => {
    const sorry = Object.freeze({ statusCode: 500, headers: Object.freeze({ vary: 'Origin' }) });
    const handler = middy()
      .use(middyToggles({ client: await newClient() }))
      .onError((request) => void Object.assign(request, { response: sorry }))
      .handler(() => Promise.reject(new Error('broken')));
    const twice = {
      headers: { [HEADER]: 'search=off' },
      multiValueHeaders: { [HEADER]: ['search:1=on', 'search=off'] },
    };
    expect((await handler(twice, {})).body).toContain('named twice');
    const { headers } = await handler({ headers: null }, {});
    expect(headers).toEqual({ vary: `Origin, ${HEADER}`, [HEADER]: 'locked=off,search=off' });
  });

  it('leaves alone a result that has no status', async () => {
    const handler = middy(async () => ({ a: 1 })).use(middyToggles({ client: await newClient() }));
    expect(await handler({}, {})).toEqual({ a: 1 });
  });
});
