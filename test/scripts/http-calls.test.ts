import { describe, expect, test, vi } from 'vitest';
import { CLOCK_LIMITS } from '../../lib/scripts/limits.ts';
import { script, startMock, startSandbox, startSandboxWith } from './script-fixtures.ts';

const REPORT = 'http.call(context, (error, body, status) => { console.log(error, body?.length, status); enabled() })';
const STUCK = 'Array.prototype.indexOf.call({ length: 3e9 }, 1)';

describe('calls', () => {
  test('a call carries its method, headers and body, and the callback gets the body and status', async () => {
    const mock = await startMock((_request, response) => response.writeHead(404).end('né'));
    const options = { url: `${mock.url}/a?b=1`, method: 'post', headers: { 'X-Team': 7 }, body: { é: 1 } };
    expect(await startSandbox(mock.host).run(REPORT, options)).toEqual({ on: true, logs: ['null 2 404'] });
    const headers = { 'x-team': '7', 'content-type': 'application/json', host: mock.host };
    expect(mock.requests).toMatchObject([{ method: 'POST', url: '/a?b=1', headers, body: '{"é":1}' }]);
  });

  test('without a callback a call is a promise, in a row or side by side', async () => {
    const mock = await startMock((request, response) => response.end(request.url));
    const body = `const get = (path) => http.call({ url: context.url + path });
      console.log(await get('/a'), await Promise.all([get('/b'), get('/c')])); enabled()`;
    const outcome = await startSandbox(mock.host).run(body, { url: mock.url });
    expect(outcome).toEqual({ on: true, logs: ['/a ["/b","/c"]'] });
  });

  test.each([
    ['breaks the connection', (request) => request.socket.destroy()],
    ['stops halfway', (request) => request.socket.end('HTTP/1.1 200 OK\r\nContent-Length: 9\r\n\r\nabc')],
    ['switches protocols', (_, response) => response.writeHead(101, { connection: 'upgrade', upgrade: 'x' }).end()],
  ])('a server that %s gives the callback an error', async (_name, respond) => {
    const mock = await startMock(respond);
    const { logs } = await startSandbox(mock.host).run(REPORT, { url: mock.url });
    expect(logs[0]).toMatch(/^http.call failed: \w/);
  });

  test('a reply may be 1 MB and no more', async () => {
    const mock = await startMock((request, response) => response.end('x'.repeat(Number(request.url.slice(1)))));
    const { run } = startSandbox(mock.host);
    expect((await run(REPORT, { url: `${mock.url}/1048576` })).logs).toEqual(['null 1048576 200']);
    expect((await run(REPORT, { url: `${mock.url}/1048577` })).logs[0]).toContain('larger than 1 MB');
  });

  test('a script has ten calls', async () => {
    const mock = await startMock();
    const outcome = await startSandbox(mock.host).run('for (;;) await http.call(context)', { url: mock.url });
    expect(outcome).toEqual({ on: false, problem: expect.stringContaining('more than 10 HTTP calls') });
    expect(mock.requests).toHaveLength(10);
  });

  test('waits add up to the one second, and the open call is then dropped', async () => {
    const mock = await startMock((request, response) => request.url === '/' && setTimeout(() => response.end(), 400));
    const body = 'for (let n = 0; n < 3; n++) await http.call(context); enabled()';
    const { run } = startSandboxWith({ totalMs: CLOCK_LIMITS.totalMs }, mock.host);
    const outcomes = await Promise.all([run(body, { url: mock.url }), run(body, { url: `${mock.url}/never` })]);
    expect(outcomes).toEqual(Array(2).fill({ on: false, problem: expect.stringContaining('more than 1 s') }));
    await vi.waitFor(() => expect(mock.sockets.filter((socket) => !socket.destroyed)).toEqual([]), 30_000);
  });

  test('running time adds up across calls', async () => {
    const mock = await startMock();
    const body = `for (let n = 0; n < 10; n++) {
      for (let busyMs = 0, last = 0; busyMs < 30; ) if (Date.now() > last) [busyMs, last] = [busyMs + 1, Date.now()];
      await http.call(context);
    } enabled()`;
    expect((await startSandbox(mock.host).run(body, { url: mock.url })).problem).toContain('100 ms');
  });
});

describe('waiting scripts', () => {
  test('they hold up nobody, and outlive a worker that another script gets terminated', async () => {
    const held = [];
    const mock = await startMock((_request, response) => held.push(response));
    const { run } = startSandbox(mock.host);
    const body = `const own = { n: context.n }; console.log(await http.call(context), own.n); enabled()`;
    const waiting = [0, 1, 2, 3, 4].map((n) => run(body, { url: mock.url, n }));
    await vi.waitFor(() => expect(held).toHaveLength(5), { timeout: 30_000, interval: 5 });

    expect(await run('enabled()')).toEqual({ on: true });
    const stuck = run(STUCK);
    for (const response of held) response.end('late');
    expect((await stuck).problem).toContain('100 ms');
    expect(await Promise.all(waiting)).toEqual([0, 1, 2, 3, 4].map((n) => ({ on: true, logs: [`late ${n}`] })));
  });

  test('a large one keeps its data, and gives its room back', async () => {
    const mock = await startMock();
    const { run } = startSandbox(mock.host);
    const body = `const data = new Uint8Array(8e6).fill(7); await http.call(context); if (data[7e6] === 7) enabled()`;
    for (let n = 0; n < 6; n++) expect(await run(body, { url: mock.url })).toEqual({ on: true });
  });

  test('one that waits hundreds of times over leaves room for the calls of others', async () => {
    const mock = await startMock((request, response) => request.url === '/' && response.end());
    const { sandbox, run } = startSandbox(mock.host);
    const hanging = script('for (let n = 0; n < 10; n++) http.call(context, disabled)');
    const flood = Array.from({ length: 30 }, () => sandbox.forRequest(2)(hanging, { url: `${mock.url}/never` }));
    const single = script('http.call(context, disabled)');
    flood.push(...Array.from({ length: 70 }, () => sandbox.forRequest(2)(single, { url: `${mock.url}/never` })));
    expect((await flood.at(-1)).logs).toEqual([expect.stringContaining('too many calls open')]);
    expect(await run('await http.call(context); enabled()', { url: mock.url })).toEqual({ on: true });
  });

  test('large ones of one script leave room for others to wait', async () => {
    const mock = await startMock((request, response) => request.url === '/' && response.end());
    const { sandbox, run } = startSandbox(mock.host);
    const body = 'const data = new Uint8Array(1.5e6).fill(1); await http.call(context); enabled()';
    const hanging = script(body);
    const ask = () => sandbox.forRequest(2)(hanging, { url: `${mock.url}/never` });
    expect((await Promise.race(Array.from({ length: 24 }, ask))).problem).toContain('too much memory together');
    expect(await run(body, { url: mock.url })).toEqual({ on: true });
  });

  test('forty of one request wait at the same time', async () => {
    const held = [];
    const mock = await startMock((_request, response) => {
      if (held.push(response) === 40) for (const each of held) each.end();
    });
    const run = startSandbox(mock.host).sandbox.forRequest(1);
    const all = Array.from({ length: 40 }, () => run(script('http.call(context, enabled)'), { url: mock.url }));
    expect(await Promise.all(all)).toEqual(Array(40).fill({ on: true }));
  });
});

describe('the guard', () => {
  test('by default no host is reached', async () => {
    const mock = await startMock();
    const { logs } = await startSandbox().run(REPORT, { url: mock.url });
    expect(logs[0]).toContain(`"${mock.host}" is not in GUIDON_SCRIPT_HOSTS`);
    expect(mock.sockets).toEqual([]);
  });

  test('no way of writing a call reaches an unlisted host', async () => {
    const [listed, other] = [await startMock(), await startMock()];
    const { run } = startSandbox(listed.host);
    const refusals = [
      [{ url: other.url }, 'is not in GUIDON_SCRIPT_HOSTS'],
      [{ url: `http://${listed.host}@${other.host}/` }, 'user name'],
      [{ url: `${other.url}\\@${listed.host}/` }, 'is not in'],
      [{ url: `${other.url}#@${listed.host}/` }, 'is not in'],
      [{ url: `ws://${listed.host}/` }, 'http or https'],
      [{ url: 'data:,yes' }, 'http or https'],
      [{ url: [listed.url] }, 'http or https'],
      [{ url: listed.url, method: 'CONNECT' }, 'method must be'],
      [{ url: listed.url, headers: { hOsT: other.host } }, 'cannot set the header "hOsT"'],
      [{ url: listed.url, headers: { 'Transfer-Encoding': 'chunked' } }, 'cannot set'],
      [{ url: listed.url, headers: { 'Content-Length': 0 } }, 'cannot set'],
      [{ url: listed.url, headers: [['Host', other.host]] }, 'must be an object'],
      [{ url: listed.url, headers: { a: `b\r\nHost: ${other.host}` } }, 'Invalid character'],
      [{ url: listed.url, body: 'x'.repeat(65_536) }, 'larger than 64 KB'],
    ];
    for (const [options, reason] of refusals) expect((await run(REPORT, options)).logs[0]).toContain(reason);
    expect(listed.requests).toEqual([]);
    expect(other.sockets).toEqual([]);
  });

  test("Node's own connection options are ignored, and a body is never a second request", async () => {
    const [listed, other] = [await startMock(), await startMock()];
    const body = `GET /second HTTP/1.1\r\nHost: ${other.host}\r\n\r\n`;
    await startSandbox(listed.host).run(REPORT, { url: listed.url, port: new URL(other.url).port, body });
    expect(listed.requests).toMatchObject([{ url: '/', body }]);
    expect(other.sockets).toEqual([]);
  });

  test('a redirect is not followed, even to a listed host', async () => {
    const target = await startMock();
    const mock = await startMock((_request, response) => response.writeHead(302, { location: target.url }).end());
    const { logs } = await startSandbox(mock.host, target.host).run(REPORT, { url: mock.url });
    expect(logs[0]).toContain('redirect (302)');
    expect(target.sockets).toEqual([]);
  });
});
