import { quote } from '../refusal.ts';

const ENTRY = /^(\[[0-9a-f:.]+\]|[\p{L}\p{N}_.-]+):\d{1,5}$/iu;

/** The `host:port` that an http or https URL connects to, in the one spelling that lists are compared in. */
export function hostAndPort(url: URL): string {
  return `${url.hostname}:${url.port || (url.protocol === 'https:' ? 443 : 80)}`;
}

/** Reads `GUIDON_SCRIPT_HOSTS`: the comma-separated `host:port` entries that `http.call` may reach. */
export function parseScriptHosts(text: string | undefined): string[] {
  const entries = (text ?? '').split(',').map((entry) => entry.trim());
  return [...new Set(entries.filter((entry) => entry !== '').map(parseEntry))];
}

function parseEntry(entry: string): string {
  const url = ENTRY.test(entry) && URL.canParse(`http://${entry}`) ? new URL(`http://${entry}`) : undefined;
  if (url === undefined || url.port === '0') {
    throw new Error(
      `GUIDON_SCRIPT_HOSTS: ${quote(entry)} is not host:port. ` +
        'Write entries such as api.example.com:443, with no scheme, path or wildcard.',
    );
  }
  return hostAndPort(url);
}
