import type { RefusalStatus } from '../refusal.ts';
import { framed, MARK } from './frame.ts';
import { html } from './html.ts';

const UNREADABLE = ['That request could not be read', 'Open the link again just as it was sent to you.'] as const;
const WRONG_KEY = ['This link needs no key', 'The request came with one that was refused. Try it without.'] as const;
const DOWN = ['This page cannot be shown just now', 'Your link may well be fine. Try again in a moment.'] as const;

/** A link that never was, one that expired and one that was removed all read alike. */
const NOTICES: Record<RefusalStatus, readonly [title: string, advice: string]> = {
  400: UNREADABLE,
  401: WRONG_KEY,
  403: WRONG_KEY,
  404: [
    'This link is no longer active',
    'It may have expired or been withdrawn, or part of it may be missing. Whoever shared it can send you a new one.',
  ],
  409: UNREADABLE,
  413: ['That user ID is too long', 'Go back and try a shorter one.'],
  500: DOWN,
  503: DOWN,
};

/** A refusal's own message is written for developers, so a visitor gets none of it. */
export function noticePage(status: RefusalStatus): string {
  const [title, advice] = NOTICES[status];
  return framed(title, html`<main class="notice">${MARK}<h1>${title}</h1><p>${advice}</p></main>`);
}
