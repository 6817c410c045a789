import { describe, it } from 'vitest';
import { flipperClientCases } from '../support/flipper-client-cases.ts';
import { useGuidon } from '../support/guidon.ts';

describe.each(['', '/prod'])('the Flipper client API under the prefix "%s"', (prefix) => {
  const guidon = useGuidon({ prefix });

  it.each(flipperClientCases)('%s', (_, check) => check(guidon.url));
});
