import { quote, Refusal } from '../../refusal.ts';
import { faultAt, lineAt } from './tree.ts';

const MARKS: readonly [encoding: string, hex: string][] = [
  ['utf-32le', 'fffe0000'],
  ['utf-32be', '0000feff'],
  ['utf-8', 'efbbbf'],
  ['utf-16le', 'fffe'],
  ['utf-16be', 'feff'],
];

/** A file's text. Unicode is recognised; a legacy code page cannot be, so the caller names it as `fallback`. */
export function decode(bytes: Buffer, fallback = 'utf-8'): string {
  const encoding = encodingOf(bytes) ?? fallback;
  if (encoding.startsWith('utf-32')) throw faultAt(1, 'the file is UTF-32. Save it as UTF-8.');
  let text: string;
  try {
    // Unless it streams, Node 20 reads windows-1252 as Latin-1, which loses € and curly quotes.
    const decoder = new TextDecoder(encoding, { fatal: true });
    text = decoder.decode(bytes, { stream: true }) + decoder.decode();
  } catch (error) {
    if (error instanceof RangeError) {
      throw new Refusal(400, 'invalid_encoding', `There is no encoding ${quote(encoding)}. Try windows-1252.`);
    }
    const lossy = new TextDecoder(encoding).decode(bytes);
    const mend = 'Save the file as UTF-8, or name its code page, as in --encoding windows-1252.';
    throw faultAt(lineAt(lossy, lossy.indexOf('\ufffd')), `these bytes are not ${encoding.toUpperCase()}. ${mend}`);
  }
  const zero = text.indexOf('\0');
  if (zero !== -1) throw faultAt(lineAt(text, zero), 'there is a zero byte, so this is not text. Save it as UTF-8.');
  // Files that were joined keep their marks, at the start of a line.
  return text.replace(/(^|\n)\ufeff+/g, '$1');
}

function encodingOf(bytes: Buffer): string | undefined {
  const start = bytes.toString('hex', 0, 4);
  const marked = MARKS.find(([, hex]) => start.startsWith(hex));
  if (marked) return marked[0];
  // Every format starts with an ASCII character, whose other bytes are zero.
  if (/^..000000/.test(start) || start.startsWith('000000')) return 'utf-32';
  if (bytes[0] === 0) return 'utf-16be';
  return bytes[1] === 0 ? 'utf-16le' : undefined;
}
