import { parseJson } from '../../parse.ts';
import { Refusal } from '../../refusal.ts';

/** Parses an uploaded file, or refuses it with the line at which it stops being JSON. */
export function parseJsonFile(text: string): unknown {
  try {
    return parseJson(text, 'file');
  } catch (error) {
    if (!(error instanceof Refusal && error.cause instanceof SyntaxError)) throw error;
    throw new Refusal(400, error.code, `Line ${faultyLine(text)}. ${error.message}`, { cause: error.cause });
  }
}

/** V8 gives no position for an unexpected token, so this looks for the fewest lines that nothing could complete. */
function faultyLine(text: string): number {
  const lines = text.trimEnd().split('\n');
  let sound = 0;
  let faulty = lines.length;
  while (faulty - sound > 1) {
    const middle = Math.floor((sound + faulty) / 2);
    if (couldGoOn(`${lines.slice(0, middle).join('\n')}\n`)) sound = middle;
    else faulty = middle;
  }
  return faulty;
}

function couldGoOn(start: string): boolean {
  try {
    JSON.parse(start);
    return true;
  } catch (error) {
    const fault = String(error);
    return fault.endsWith('end of JSON input') || Number(/at position (\d+)/.exec(fault)?.[1]) >= start.length;
  }
}
