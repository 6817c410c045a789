/** What steers a terminal, breaks a line, turns the direction of writing, or is no character at all. */
const UNPRINTABLE = /[\p{Cc}\p{Cs}\p{Zl}\p{Zp}\p{Bidi_Control}\ufeff\ufffe\uffff]/gu;

/** Text that shows as it is on one line: anything else becomes an escape that JSON and YAML read back. */
export function printable(text: string): string {
  return text.replace(UNPRINTABLE, (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, '0')}`);
}

export function isPrintable(text: string): boolean {
  return text.search(UNPRINTABLE) === -1;
}

export function printableJson(value: unknown): string {
  return `${JSON.stringify(value, null, 2).split('\n').map(printable).join('\n')}\n`;
}
