import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { createGateway } from '../../lib/local/gateway.ts';
import { listen } from '../../lib/local/listening.ts';

const echo = async (event) => ({
  statusCode: 200,
  headers: {},
  body: JSON.stringify({ ...event, body: event.body?.length }),
});
const answering = (result: object) => async () => ({ statusCode: 200, headers: {}, body: '', ...result });
let gateway: Awaited<ReturnType<typeof listen>>;

beforeAll(async () => {
  const methods = [
    { method: 'GET', resource: '/flags/{name}', handler: echo },
    { method: 'POST', resource: '/flags/validate', handler: echo },
    { method: 'GET', resource: '/extra-key', handler: answering({ extra: true }) },
    { method: 'GET', resource: '/escapes', handler: answering({ body: '"'.repeat(3.1 * 1024 * 1024) }) },
    { method: 'GET', resource: '/bad-header', handler: answering({ headers: { a: 'line\nbreak' } }) },
    { method: 'GET', resource: '/throws', handler: () => Promise.reject(new Error('crashed')) },
  ];
  gateway = await listen(createGateway(methods, '/prod'), 0, '127.0.0.1');
});
afterAll(() => gateway.close());

const send = (path: string, init?: RequestInit) => fetch(gateway.url + path, init);

describe('the local gateway, like API Gateway,', () => {
  it('leaves path parameters encoded, decodes the query, and ignores a closing slash', async () => {
    expect(await (await send('/prod/flags/a%20b+c/?x=1+2&x=%2B&constructor=c')).json()).toMatchObject({
      resource: '/flags/{name}',
      path: '/flags/a%20b+c/',
      pathParameters: { name: 'a%20b+c' },
      queryStringParameters: { x: '+', constructor: 'c' },
      multiValueQueryStringParameters: { x: ['1 2', '+'], constructor: ['c'] },
      requestContext: { path: '/prod/flags/a%20b+c/' },
    });
  });

  it('passes absent maps as null', async () => {
    const event = await (await send('/prod/flags/validate', { method: 'POST' })).json();
    expect(event).toMatchObject({
      pathParameters: null,
      queryStringParameters: null,
      multiValueQueryStringParameters: null,
    });
  });

  it.each(['/prod/flags/validate', '/prod/flags', '/prod/flags/a/b', '/flags/a'])('has no GET %s', async (path) => {
    const response = await send(path);
    expect([response.status, response.headers.get('access-control-allow-origin')]).toEqual([404, '*']);
  });

  it.each(['/extra-key', '/escapes', '/bad-header', '/throws'])('answers 502 for %s', async (path) => {
    expect((await send(`/prod${path}`)).status).toBe(502);
  });

  it('counts escaping towards the 6 MB of a request', async () => {
    const post = async (character: string) =>
      (await send('/prod/flags/validate', { method: 'POST', body: character.repeat(3.1 * 1024 * 1024) })).status;
    expect([await post('x'), await post('"')]).toEqual([200, 413]);
  });

  it('refuses two names for one variable', () => {
    const methods = ['/a/{x}', '/a/{y}/b'].map((resource) => ({ method: 'GET', resource, handler: echo }));
    expect(() => createGateway(methods)).toThrow('second variable');
  });
});
