import { createServer } from 'node:http';
import type { Socket } from 'node:net';
import { buffer } from 'node:stream/consumers';
import { setTimeout as sleep } from 'node:timers/promises';
import { listen } from '../../lib/local/listening.ts';

interface DynamoCall {
  operation: string;
  /** The partition that it reads or writes. */
  pk?: string;
}

export type Fault =
  /** Refused as DynamoDB does when it throttles. */
  | 'throttle'
  /** The connection is cut before the call is passed on. */
  | 'cut'
  /** The call is carried out, and the connection is cut instead of the reply. */
  | 'lose-reply'
  /** The call is carried out, and the connection is cut half-way through the reply. */
  | 'half-reply'
  /** The caller is cut off at once, and the call is carried out a little later all the same. */
  | 'late'
  | 'hang'
  | { delayMs: number };

/** Stands between instances and a DynamoDB engine on loopback. `fault` decides what befalls each call. */
export async function startFaultProxy(endpoint: string) {
  const sockets = new Set<Socket>();
  const dead = new WeakSet<Socket>();
  const proxy = {
    calls: [] as DynamoCall[],
    fault: (_call: DynamoCall): Fault | undefined => undefined,
    /** The connections that are open now swallow whatever is sent, as when a network has dropped them. */
    killSockets() {
      for (const socket of sockets) dead.add(socket);
      return sockets.size;
    },
  };

  async function relay(request, response) {
    const body = await buffer(request);
    const input = JSON.parse(body.toString());
    const pk = (input.Item?.pk ?? input.ExpressionAttributeValues?.[':pk'])?.S;
    const call = { operation: request.headers['x-amz-target'].split('.')[1], pk };
    proxy.calls.push(call);

    const fault = dead.has(request.socket) ? 'hang' : proxy.fault(call);
    if (fault === 'hang') return;
    if (fault === 'cut') return response.destroy();
    if (fault === 'throttle') {
      const refusal = { __type: 'com.amazonaws.dynamodb.v20120810#ProvisionedThroughputExceededException' };
      return response.writeHead(400, { 'content-type': 'application/x-amz-json-1.0' }).end(JSON.stringify(refusal));
    }
    if (fault === 'late') response.destroy();
    if (fault === 'late' || typeof fault === 'object') await sleep(fault.delayMs ?? 100);

    const { host, connection, expect, 'content-length': length, ...headers } = request.headers;
    const upstream = await fetch(endpoint, { method: 'POST', headers, body });
    const reply = Buffer.from(await upstream.arrayBuffer());
    if (fault === 'lose-reply') return response.destroy();
    response.writeHead(upstream.status, {
      'content-type': 'application/x-amz-json-1.0',
      'content-length': reply.length,
    });
    if (fault === 'half-reply') response.write(reply.subarray(0, reply.length >> 1), () => response.destroy());
    else response.end(reply);
  }

  const server = createServer((request, response) => relay(request, response).catch(() => response.destroy()));
  server.keepAliveTimeout = 0;
  server.on('connection', (socket) => sockets.add(socket.on('close', () => sockets.delete(socket))));
  const { url, close } = await listen(server, 0, '127.0.0.1');
  return Object.assign(proxy, {
    url,
    close() {
      server.closeAllConnections();
      return close();
    },
  });
}
