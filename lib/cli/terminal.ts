import { createInterface } from 'node:readline';
import type { Readable, Writable } from 'node:stream';
import { printable, printableJson } from '../printable.ts';
import { Failure } from './failure.ts';

export interface Streams {
  stdin: Readable & { isTTY?: boolean };
  stdout: Writable;
  stderr: Writable & { isTTY?: boolean };
}

const CLEAR_LINE = '\r\x1b[K';
const PROGRESS_MS = 500;
/** One long name must not push every other row off the screen. */
const WIDEST_COLUMN = 60;

/** All that the command shows goes through here, so that no text of a user's can steer the terminal. */
export class Terminal {
  constructor(readonly streams: Streams) {}

  get isInteractive(): boolean {
    return Boolean(this.streams.stdin.isTTY && this.streams.stderr.isTTY);
  }

  print(lines: readonly string[]): void {
    this.streams.stdout.write(lines.map((line) => `${printable(line)}\n`).join(''));
  }

  printJson(value: unknown): void {
    this.streams.stdout.write(printableJson(value));
  }

  /** For people, on stderr, so that what a program reads stays clean. */
  remark(lines: readonly string[]): void {
    this.streams.stderr.write(lines.map((line) => `${printable(line)}\n`).join(''));
  }

  /** Shows what is going on once it has taken a while, on a terminal only. `atOnce` is for work that blocks. */
  async during<T>(activity: string, work: () => T | Promise<T>, atOnce = false): Promise<T> {
    const { stderr } = this.streams;
    if (!stderr.isTTY) return work();
    const start = Date.now();
    let isShown = false;
    const show = (): void => {
      const seconds = Math.floor((Date.now() - start) / 1000);
      stderr.write(`${CLEAR_LINE}${printable(activity)}…${seconds > 0 ? ` ${seconds} s` : ''}`);
      isShown = true;
    };
    if (atOnce) show();
    const timer = setInterval(show, PROGRESS_MS);
    try {
      return await work();
    } finally {
      clearInterval(timer);
      if (isShown) stderr.write(CLEAR_LINE);
    }
  }

  /** Ends the command unless the person at the terminal agrees. With nobody there, it asks for `--yes`. */
  async confirm(question: string): Promise<void> {
    if (!this.isInteractive) throw new Failure(`${question} That cannot be undone, so add --yes.`);
    this.streams.stderr.write(`${printable(question)} [y/N] `);
    const reader = createInterface({ input: this.streams.stdin });
    const { value = '' } = await reader[Symbol.asyncIterator]().next();
    reader.close();
    if (!/^y(es)?$/i.test(value.trim())) throw new Failure('Nothing was changed.');
  }
}

/** Lines up rows under their headings. With no rows it says `empty`. */
export function table(headings: readonly string[], rows: readonly string[][], empty: string): string[] {
  if (rows.length === 0) return [empty];
  const all = [headings, ...rows].map((row) => row.map(printable));
  const widths = headings.map((_, column) =>
    Math.min(WIDEST_COLUMN, Math.max(...all.map((row) => widthOf(row[column] ?? '')))),
  );
  const padded = (cell: string, column: number): string =>
    cell + ' '.repeat(Math.max(0, (widths[column] ?? 0) - widthOf(cell)));
  return all.map((row) => row.map(padded).join('  ').trimEnd());
}

/** Marks take no column, and East Asian characters and emoji take two. */
function widthOf(text: string): number {
  const wide = text.match(/[\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}\p{sc=Hangul}\p{Emoji_Presentation}]/gu) ?? [];
  return [...text.replace(/[\p{M}\p{Cf}]/gu, '')].length + wide.length;
}

/** Such as `1 flag` or `3 flags`. */
export function counted(count: number, noun: string): string {
  return `${count} ${noun}${count === 1 ? '' : 's'}`;
}
