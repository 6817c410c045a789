import { messageOf } from '../../refusal.ts';
import { Cell } from './cell.ts';

interface Notice {
  tone: 'done' | 'warning' | 'error';
  text: string;
  /** Lines under the text. */
  details?: string[];
  undo?: () => void;
}

const DONE_SHOWN_MS = 6000;
const DETAIL_SHOWN_MS = 2000;

export const notices = new Cell<Notice[]>([]);

/** Good news replaces the last and leaves by itself. Warnings and errors stay until they are dismissed. */
export function notify(tone: Notice['tone'], text: string, extras?: Pick<Notice, 'details' | 'undo'>): void {
  const notice = { tone, text, ...extras };
  const kept = notices.value.filter((other) => other.text !== text && (other.tone !== 'done' || tone !== 'done'));
  notices.value = [...kept.slice(-3), notice];
  if (tone === 'done')
    setTimeout(() => dismiss(notice), DONE_SHOWN_MS + DETAIL_SHOWN_MS * (notice.details?.length ?? 0));
}

export function dismiss(notice: Notice): void {
  notices.value = notices.value.filter((other) => other !== notice);
}

export function notifyError(error: unknown): void {
  notify('error', messageOf(error));
}
