import { messageOf } from '../../refusal.ts';
import { quoteValue } from '../diagnostics.ts';
import { loadRe2 } from '../libraries.cjs';
import { type Operator, valueOperator } from './operator.ts';

const MOST_REPEATED = 20_000;
/** An escape, a class, a counted repeat with its highest count, or any other character. */
const PIECE = /\\[pPx]\{\w*\}|\\.|\[\^?\]?(?:\\.|[^\]\\])*\]?|\{(?:\d+,)?(\d+),?\}|./gs;

/** How many pieces counted repeats add. RE2 writes each one out, so 7 KB of `a{1000}` take it seconds to compile. */
function repeatedPieces(pattern: string): number {
  const groupStarts: number[] = [];
  let [size, last, added] = [0, 0, 0];
  for (const [piece, count] of pattern.matchAll(PIECE)) {
    const growth = count === undefined ? 1 : last * Math.max(0, Number(count) - 1);
    if (piece === '(') groupStarts.push(size);
    size += growth;
    if (count === undefined) last = piece === ')' ? size - (groupStarts.pop() ?? 0) : 1;
    else added += growth;
  }
  return added;
}

/** RE2 matches in linear time, so no pattern lets a caller stall the server. */
export const regex: Operator = valueOperator((value, { caseInsensitive }, diagnostics) => {
  if (repeatedPieces(value) > MOST_REPEATED) {
    const cause = `the pattern ${quoteValue(value)} repeats more than ${MOST_REPEATED} characters by count`;
    return diagnostics.error('value', `${cause}; use + or * in place of {n}`);
  }
  const re2 = loadRe2();
  try {
    const pattern = re2.compile(value, caseInsensitive ? re2.CASE_INSENSITIVE : 0);
    const steps = 25 * pattern.programSize();
    return { matches: (seen) => pattern.matcher(seen).find(), steps, itemSteps: 500 + steps };
  } catch (error) {
    const cause = quoteValue(messageOf(error));
    const mend = 'write it in RE2 syntax, with no look-around or back-reference';
    return diagnostics.error('value', `the pattern ${quoteValue(value)} fails with ${cause}; ${mend}`);
  }
});
