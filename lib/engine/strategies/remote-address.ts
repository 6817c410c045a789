import { listOf } from '../../model/parameters.ts';
import { isWithin, type Network, notAnAddress, parseNetwork } from '../addresses.ts';
import { quoteValue } from '../diagnostics.ts';
import { ADDRESS } from '../formats.ts';
import { listed } from './listed.ts';
import type { RuleCompiler } from './rule.ts';

/** Like Unleash's Node SDK, it takes any entry letter for letter, and IPv4 entries as ranges too. */
export const remoteAddress: RuleCompiler = (parameters, diagnostics) => {
  const entries = new Set(listOf(parameters, 'IPs'));
  const networks: Network[] = [];
  for (const entry of entries) {
    const network = parseNetwork(entry);
    if (!network) diagnostics.error('IPs', notAnAddress(entry));
    else if (network.address.kind() === 'ipv4') networks.push(network);
    else if (entry.includes('/'))
      diagnostics.warning(
        'ignored_setting',
        'IPs',
        `the IPv6 range ${quoteValue(entry)} needs an IN_CIDR constraint instead`,
      );
  }
  const isListed = (address: string): boolean => {
    const seen = ADDRESS.read(address);
    return entries.has(address) || (seen !== undefined && networks.some((network) => isWithin(seen, network)));
  };
  return listed('remoteAddress', (run) => run.remoteAddress, entries.size, isListed, ADDRESS);
};
