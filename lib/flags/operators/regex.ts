import { loadRe2 } from '../libraries.cjs';
import { quote } from '../site.ts';
import { type Operator, valueOperator } from './operator.ts';

/** RE2 matches in linear time, so no pattern lets a caller stall the server. */
export const regex: Operator = valueOperator((value, { caseInsensitive }, site) => {
  const re2 = loadRe2();
  try {
    const pattern = re2.compile(value, caseInsensitive ? re2.CASE_INSENSITIVE : 0);
    return { matches: (seen) => pattern.matcher(seen).find() };
  } catch (error) {
    const cause = quote(error instanceof Error ? error.message : error);
    return site.error(
      'value',
      `the pattern ${quote(value)} fails with ${cause}; write it in RE2 syntax, with no look-around or back-reference`,
    );
  }
});
