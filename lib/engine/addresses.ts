import type { IPv4, IPv6 } from 'ipaddr.js';
import { quoteValue } from './diagnostics.ts';
import { loadIpaddr } from './libraries.cjs';

/** A CIDR range. A single address is a range with all its bits fixed. */
export interface Network {
  address: IPv4 | IPv6;
  bits: number;
}

export function parseNetwork(text: string): Network | undefined {
  const [, host, prefix] = /^([^/]+)(?:\/(\d{1,3}))?$/.exec(text) ?? [];
  if (host === undefined) return undefined;
  const ipaddr = loadIpaddr();
  const isV6 = host.includes(':');
  // ipaddr.js alone would also read `127.1` and `0x7f000001` as addresses.
  if (!(isV6 ? ipaddr.IPv6.isValid(host) : ipaddr.IPv4.isValidFourPartDecimal(host))) return undefined;
  const width = isV6 ? 128 : 32;
  const bits = prefix === undefined ? width : Number(prefix);
  return bits <= width ? { address: isV6 ? ipaddr.IPv6.parse(host) : ipaddr.IPv4.parse(host), bits } : undefined;
}

export function isWithin(inner: Network, { address, bits }: Network): boolean {
  return address.kind() === inner.address.kind() && inner.bits >= bits && inner.address.match(address, bits);
}

export function isSameAddress({ address: a }: Network, { address: b }: Network): boolean {
  return a.kind() === b.kind() && a.match(b, a.kind() === 'ipv4' ? 32 : 128);
}

export function notAnAddress(text: string): string {
  return `${quoteValue(text)} is not an IP address or range; write it like 192.0.2.7 or 192.0.2.0/24`;
}
