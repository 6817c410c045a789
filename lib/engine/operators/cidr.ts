import { isSameAddress, isWithin, type Network, notAnAddress, parseNetwork } from '../addresses.ts';
import type { Broken } from '../diagnostics.ts';
import { ADDRESS } from '../formats.ts';
import { listOperator, type Operator } from './operator.ts';

/** A bad entry is an error, but Unleash's specification wants the good ones beside it to count. */
export const cidr: Operator = listOperator((values, _constraint, diagnostics) => {
  const networks: Network[] = [];
  let broken: Broken | undefined;
  for (const value of values) {
    const network = parseNetwork(value);
    if (network) networks.push(network);
    else broken = diagnostics.error('values', notAnAddress(value));
  }
  if (networks.length === 0) return broken ?? { always: false };
  return {
    format: ADDRESS,
    itemSteps: 50 * networks.length,
    matches(text) {
      const seen = ADDRESS.read(text);
      // Unleash's Node SDK lets a value such as `10.0.0.1/8` match by its address too.
      return seen !== undefined && networks.some((network) => isWithin(seen, network) || isSameAddress(seen, network));
    },
  };
});
