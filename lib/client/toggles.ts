import type { Client, Context, Flags } from './index.ts';
import { TOGGLES_HEADER } from './lookup.ts';

export interface TogglesOptions<Request> {
  client: Client;
  /** Who a request is from; nobody in particular by default. */
  context?(request: Request): Context | Promise<Context>;
}

type HeaderMap = Readonly<Record<string, string | string[] | undefined>>;

/** What is used of Node's `IncomingMessage`. */
export interface HttpRequest {
  headers: HeaderMap;
}

/** What is used of Node's `ServerResponse`. */
export interface HttpResponse {
  statusCode: number;
  setHeader(name: string, value: string): unknown;
  appendHeader(name: string, value: string): unknown;
  end(body: string): unknown;
}

/** An event from a REST API, an HTTP API or a function URL. */
export interface LambdaEvent {
  headers?: HeaderMap | null;
  multiValueHeaders?: HeaderMap | null;
}

export interface LambdaResult {
  statusCode: number;
  headers: Record<string, string>;
  body: string;
}

export interface MiddyRequest<Event> {
  event: Event;
  context: object;
  response: unknown;
}

export interface MiddyToggles<Event> {
  before(request: MiddyRequest<Event>): Promise<LambdaResult | undefined>;
  after(request: MiddyRequest<Event>): void;
  onError(request: MiddyRequest<Event>): void;
}

/** Wraps a listener for Node's `http`, which gets the request's flags as its third argument. */
export function withToggles<Request extends HttpRequest, Response extends HttpResponse>(
  { client, context }: TogglesOptions<Request>,
  listener: (request: Request, response: Response, flags: Flags) => unknown,
): (request: Request, response: Response) => Promise<void> {
  return async (request, response) => {
    const toggles = togglesIn(request.headers);
    const flags = await client.flags(await context?.(request), { toggles });
    const refusal = refusalOf(toggles, flags);
    response.appendHeader('Vary', TOGGLES_HEADER);
    if (refusal) {
      response.statusCode = refusal.statusCode;
      for (const [name, value] of Object.entries(refusal.headers)) response.setHeader(name, value);
      response.end(refusal.body);
      return;
    }
    if (flags.toggles) response.setHeader(TOGGLES_HEADER, flags.toggles);
    await listener(request, response, flags);
  };
}

/** Middleware for middy, which gives the handler `context.flags`. Use it first, so that it sees error answers too. */
export function middyToggles<Event extends LambdaEvent>(options: TogglesOptions<Event>): MiddyToggles<Event> {
  const inEffect = new WeakMap<object, string | undefined>();

  function addHeaders(request: MiddyRequest<Event>): void {
    const { response } = request;
    // Without a status, an HTTP API takes the whole result as the body.
    if (typeof response !== 'object' || response === null || !('statusCode' in response)) return;
    const own = Object.entries(('headers' in response && response.headers) || {});
    const [vary = 'Vary', varied] = own.find(([name]) => name.toLowerCase() === 'vary') ?? [];
    const toggles = inEffect.get(request);
    const headers = {
      ...Object.fromEntries(own),
      [vary]: varied ? `${varied}, ${TOGGLES_HEADER}` : TOGGLES_HEADER,
      ...(toggles && { [TOGGLES_HEADER]: toggles }),
    };
    // A copy, because a handler may return the same object to every caller.
    request.response = { ...response, headers };
  }

  return {
    async before(request) {
      const { event } = request;
      const toggles = togglesIn(event.multiValueHeaders) || togglesIn(event.headers);
      const flags = await options.client.flags(await options.context?.(event), { toggles });
      Object.assign(request.context, { flags });
      inEffect.set(request, flags.toggles);
      return refusalOf(toggles, flags);
    },
    after: addHeaders,
    onError: addHeaders,
  };
}

function togglesIn(headers: HeaderMap | null | undefined): string {
  return Object.entries(headers ?? {})
    .flatMap(([name, values]) => (name.toLowerCase() === TOGGLES_HEADER.toLowerCase() ? (values ?? []) : []))
    .join()
    .trim();
}

/** A caller who asked for one version of an API must not be given another in silence. */
function refusalOf(toggles: string, { source, error }: Flags): LambdaResult | undefined {
  if (toggles === '' || source !== 'defaults') return undefined;
  const headers = { 'Content-Type': 'application/json', 'X-Content-Type-Options': 'nosniff' };
  if (error?.code === 'invalid_toggle' || error?.code === 'unknown_toggle') {
    return { statusCode: 400, headers, body: JSON.stringify({ code: error.code, message: error.message }) };
  }
  const message = `${TOGGLES_HEADER} cannot be honoured just now. Try again shortly, or leave it out.`;
  const body = JSON.stringify({ code: 'toggles_unavailable', message });
  return { statusCode: 503, headers: { ...headers, 'Retry-After': '1' }, body };
}
