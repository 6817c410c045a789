import { once } from 'node:events';
import { createServer } from 'node:http';
import { text } from 'node:stream/consumers';
import { onTestFinished } from 'vitest';
import type { ClockLimits } from '../../lib/scripts/limits.ts';
import { Sandbox } from '../../lib/scripts/sandbox.ts';

/** A script whose `enabled` function has this body. */
export function script(body: string) {
  return { type: 'javascript' as const, script: `async function enabled(context, enabled, disabled, http) {${body}}` };
}

/** No limit on the wall clock is in reach, however busy the machine is. A test of one sets it. */
export function startSandbox(...hosts: string[]) {
  return startSandboxWith({}, ...hosts);
}

export function startSandboxWith(limits: Partial<ClockLimits>, ...hosts: string[]) {
  const sandbox = new Sandbox({ hosts, limits: { totalMs: 50_000, listMs: 50_000, requestMs: 50_000, ...limits } });
  onTestFinished(() => sandbox.close());
  return { sandbox, run: (body, context = {}) => sandbox.forRequest(1)(script(body), context) };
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
