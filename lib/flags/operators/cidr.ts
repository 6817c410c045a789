import { isInNetworks, type Network, notAnAddress, parseNetwork } from '../addresses.ts';
import type { Broken } from '../site.ts';
import { listOperator, type Operator } from './operator.ts';

/** A bad entry is an error, but Unleash's specification wants the good ones beside it to count. */
export const cidr: Operator = listOperator((values, _constraint, site) => {
  const networks: Network[] = [];
  let broken: Broken | undefined;
  for (const value of values) {
    const network = parseNetwork(value);
    if (network) networks.push(network);
    else broken = site.error('values', notAnAddress(value));
  }
  if (networks.length === 0) return broken ?? { always: false };
  return { matches: (seen) => isInNetworks(seen, networks) };
});
