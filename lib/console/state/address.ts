import { Cell } from './cell.ts';

/** Where the user is: `#/sets/shop/flags?q=cart`. It is all in the fragment, which no server or log sees. */
interface Address {
  parts: string[];
  query: URLSearchParams;
}

type Query = Record<string, string | number | undefined>;

function decoded(part: string): string {
  try {
    return decodeURIComponent(part);
  } catch {
    return part;
  }
}

function current(): Address {
  const [path = '', ...query] = location.hash.slice(1).split('?');
  return { parts: path.split('/').filter(Boolean).map(decoded), query: new URLSearchParams(query.join('?')) };
}

export const address = new Cell(current());

addEventListener('hashchange', () => {
  address.value = current();
});

/** `?a=1&b=2`, without the empty values. */
export function queryText(query: Query): string {
  const given = Object.entries(query).flatMap(([name, value = '']) => (value === '' ? [] : [[name, String(value)]]));
  return given.length > 0 ? `?${new URLSearchParams(given)}` : '';
}

export function linkTo(parts: string[], query: Query = {}): string {
  return `#/${parts.map(encodeURIComponent).join('/')}${queryText(query)}`;
}

export function go(link: string): void {
  location.hash = link;
}

/** Like `go`, but the Back button skips the place that is left. */
export function redirect(link: string): void {
  history.replaceState(null, '', link);
  address.value = current();
}

export function setQuery(changes: Query): void {
  const { parts, query } = address.value;
  redirect(linkTo(parts, { ...Object.fromEntries(query), ...changes }));
}
