import { quote } from '../refusal.ts';
import { hostAndPort } from './hosts.ts';
import { SCRIPT_LIMITS } from './limits.ts';

export interface CallOptions {
  url: URL;
  method: string;
  headers: Record<string, string>;
  body: string | undefined;
}

const METHODS = ['GET', 'HEAD', 'POST', 'PUT', 'PATCH', 'DELETE', 'OPTIONS'];

/** These could steer a request to another site behind a listed host, or hide a second request in the first. */
const RESERVED_HEADER =
  /^(host|forwarded|x-forwarded-host|connection|keep-alive|upgrade|expect|te|trailer|transfer-encoding|content-length|proxy-.*)$/i;

/** Reads what a script gave to `http.call`, and throws unless that call is allowed. */
export function parseCallOptions(json: Uint8Array, hosts: readonly string[]): CallOptions {
  if (json.length > SCRIPT_LIMITS.callBytes) {
    throw new Error(`the url, headers and body are larger than ${SCRIPT_LIMITS.callBytes / 1024} KB together`);
  }
  const options = fieldsOf(JSON.parse(new TextDecoder().decode(json)), 'the first argument');
  const url = parseUrl(options.get('url'), hosts);
  const method = parseMethod(options.get('method') ?? 'GET');
  const headers = parseHeaders(options.get('headers') ?? {});
  const body = options.get('body') ?? undefined;
  if (body === undefined || typeof body === 'string') return { url, method, headers, body };
  return { url, method, headers: { 'content-type': 'application/json', ...headers }, body: JSON.stringify(body) };
}

function fieldsOf(value: unknown, name: string): Map<string, unknown> {
  if (typeof value !== 'object' || value === null || Array.isArray(value)) throw new Error(`${name} must be an object`);
  return new Map(Object.entries(value));
}

function parseUrl(text: unknown, hosts: readonly string[]): URL {
  const url = typeof text === 'string' && URL.canParse(text) ? new URL(text) : undefined;
  if (url?.protocol !== 'http:' && url?.protocol !== 'https:') throw new Error('url must be an http or https URL');
  if (url.username !== '' || url.password !== '') {
    throw new Error('url must not hold a user name or password: send an Authorization header');
  }
  if (!hosts.includes(hostAndPort(url))) throw new Error(`${quote(hostAndPort(url))} is not in GUIDON_SCRIPT_HOSTS`);
  return url;
}

function parseMethod(text: unknown): string {
  const method = typeof text === 'string' ? text.toUpperCase() : '';
  if (!METHODS.includes(method)) throw new Error(`method must be one of ${METHODS.join(', ')}`);
  return method;
}

function parseHeaders(headers: unknown): Record<string, string> {
  return Object.fromEntries(
    [...fieldsOf(headers, 'headers')].map(([name, value]) => {
      if (RESERVED_HEADER.test(name)) throw new Error(`a script cannot set the header ${quote(name)}`);
      if (typeof value === 'object') throw new Error(`the header ${quote(name)} must be text`);
      return [name.toLowerCase(), String(value)];
    }),
  );
}
