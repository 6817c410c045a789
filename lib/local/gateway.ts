import { randomUUID } from 'node:crypto';
import { createServer, type IncomingMessage, type Server, type ServerResponse } from 'node:http';
import { GATEWAY_ERRORS, type GatewayError } from '../http/gateway-errors.ts';
import type { GatewayEvent, GatewayResult, Handler } from '../http/gateway-event.ts';
import { type Match, Resources } from './resources.ts';

/** Lambda's limit each way, on the JSON of the whole event or result. */
const ENVELOPE_BYTES = 6 * 1024 * 1024;
/** Escaping makes a character six bytes at most, so a shorter body need not be measured. */
const SURELY_FITS = ENVELOPE_BYTES / 8;
const LONG_BODY = 16 * 1024;
const RESULT_KEYS = new Set(['statusCode', 'headers', 'multiValueHeaders', 'body', 'isBase64Encoded']);

export interface GatewayMethod {
  method: string;
  resource: string;
  handler: Handler;
}

/** A stand-in for an API Gateway REST API with Lambda proxy methods. `prefix` is a stage, such as `/prod`. */
export function createGateway(methods: readonly GatewayMethod[], prefix = ''): Server {
  const resources = new Resources<Handler>();
  for (const { method, resource, handler } of methods) resources.add(method, resource, handler);

  async function answer(request: IncomingMessage): Promise<GatewayResult> {
    const url = request.url ?? '/';
    const mark = url.indexOf('?');
    const fullPath = mark === -1 ? url : url.slice(0, mark);
    const path = fullPath.slice(prefix.length);
    const match = fullPath.startsWith(`${prefix}/`) ? resources.match(request.method ?? '', path) : undefined;
    if (!match) return failure(GATEWAY_ERRORS.notFound);

    const hasBody =
      request.headers['content-length'] !== undefined || request.headers['transfer-encoding'] !== undefined;
    const body = hasBody ? await readBody(request) : '';
    const event = eventOf(request, match, { fullPath, path, search: mark === -1 ? '' : url.slice(mark + 1) }, body);
    if (!fitsEnvelope(event)) return failure(GATEWAY_ERRORS.tooLarge);

    const result = await match.target(event);
    const isWellFormed = Object.keys(result).every((key) => RESULT_KEYS.has(key)) && fitsEnvelope(result);
    return isWellFormed ? result : failure(GATEWAY_ERRORS.badResult);
  }

  return createServer(async (request, response) => {
    const result = await answer(request).catch(() => failure(GATEWAY_ERRORS.badResult));
    // After the other requests that have arrived: answers that leave together wake their readers once, not each.
    setImmediate(send, response, result);
  });
}

/** Past the limit it reads on without keeping more, so that the caller gets its 413 rather than a reset. */
async function readBody(request: IncomingMessage): Promise<string> {
  const chunks: Buffer[] = [];
  let bytes = 0;
  for await (const chunk of request) {
    if (bytes <= ENVELOPE_BYTES) chunks.push(chunk);
    bytes += chunk.length;
  }
  return Buffer.concat(chunks).toString();
}

function eventOf(
  request: IncomingMessage,
  { resource, parameters }: Match<Handler>,
  url: { fullPath: string; path: string; search: string },
  body: string,
): GatewayEvent {
  const headers = new Values();
  const raw = request.rawHeaders;
  for (let index = 0; index < raw.length; index += 2) headers.add(raw[index] ?? '', raw[index + 1] ?? '');
  if (request.headers['x-forwarded-proto'] === undefined) headers.add('X-Forwarded-Proto', 'http');

  const query = new Values();
  if (url.search !== '') for (const [name, value] of new URLSearchParams(`?${url.search}`)) query.add(name, value);

  return {
    httpMethod: request.method ?? '',
    resource,
    path: url.path,
    pathParameters: parameters,
    queryStringParameters: query.last,
    multiValueQueryStringParameters: query.all,
    headers: headers.last,
    multiValueHeaders: headers.all,
    body: body === '' ? null : body,
    requestContext: {
      requestId: randomUUID(),
      domainName: request.headers.host ?? 'localhost',
      path: url.fullPath,
      identity: { sourceIp: request.socket.remoteAddress?.replace(/^::ffff:/, '') ?? '' },
    },
  };
}

/** The two maps in which the gateway passes headers and query parameters. Both are null while empty. */
class Values {
  last: Record<string, string> | null = null;
  all: Record<string, string[]> | null = null;

  add(name: string, value: string): void {
    if (name === '__proto__') return;
    this.last ??= {};
    this.all ??= {};
    this.last[name] = value;
    if (Object.hasOwn(this.all, name)) this.all[name]?.push(value);
    else this.all[name] = [value];
  }
}

function fitsEnvelope(envelope: { body: string | null }): boolean {
  return (envelope.body?.length ?? 0) < SURELY_FITS || Buffer.byteLength(JSON.stringify(envelope)) <= ENVELOPE_BYTES;
}

function failure({ status, code, message }: GatewayError): GatewayResult {
  const headers = { 'Content-Type': 'application/json', 'Access-Control-Allow-Origin': '*' };
  return { statusCode: status, headers, body: JSON.stringify({ code, message }) };
}

/** Polling SDKs all get the same long text, and encoding it again for each would be most of the work. */
const lastLong = { body: '', bytes: Buffer.alloc(0) };

function encoded(body: string): string | Buffer {
  if (body.length < LONG_BODY) return body;
  if (body !== lastLong.body) lastLong.bytes = Buffer.from(body);
  lastLong.body = body;
  return lastLong.bytes;
}

function send(response: ServerResponse, { statusCode, headers, body }: GatewayResult): void {
  try {
    const data = encoded(body);
    const hasLength = statusCode !== 204 && statusCode !== 304 && response.req.method !== 'HEAD';
    if (hasLength) headers['Content-Length'] = String(Buffer.byteLength(data));
    response.writeHead(statusCode, headers).end(data);
  } catch {
    // The result has a status or a header that HTTP cannot carry.
    if (response.headersSent) response.destroy();
    else send(response, failure(GATEWAY_ERRORS.badResult));
  }
}
