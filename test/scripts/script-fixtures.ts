import { once } from 'node:events';
import { createServer } from 'node:http';
import { text } from 'node:stream/consumers';
import { onTestFinished } from 'vitest';
import { Sandbox } from '../../lib/scripts/sandbox.ts';

/** A script whose `enabled` function has this body. */
export function script(body: string) {
  return { type: 'javascript' as const, script: `async function enabled(context, enabled, disabled, http) {${body}}` };
}

export function startSandbox(...hosts: string[]) {
  const sandbox = new Sandbox({ hosts });
  onTestFinished(() => sandbox.close());
  return { sandbox, run: (body, context = {}) => sandbox.forRequest()(script(body), context) };
}

/** A server on loopback that notes what reaches it. */
export async function startMock(respond = (_request, response) => response.end('yes')) {
  const requests = [];
  const sockets = [];
  const server = createServer(async (request, response) => {
    const { method, url, headers } = request;
    requests.push({ method, url, headers, body: await text(request).catch(() => undefined) });
    respond(request, response);
  });
  server.on('connection', (socket) => sockets.push(socket));
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => server.close().closeAllConnections());
  const host = `127.0.0.1:${server.address().port}`;
  return { host, url: `http://${host}`, requests, sockets };
}
