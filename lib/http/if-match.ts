import { quote, Refusal } from '../refusal.ts';
import type { Call } from './call.ts';

/** `"7"`, a bare `7`, or the ETag of any management answer, which starts with its revision. */
const REVISION_TAG = /^(?:W\/)?"?(\d{1,15})(?:-[\w.-]+)?"?$/;

export function requireIfMatch(call: Call): void {
  if (call.header('if-match') === undefined) {
    throw new Refusal(400, 'if_match_required', 'Send If-Match with the ETag of the set as you last read it.');
  }
}

/** Refuses a write that was prepared from another revision. Without the header, any revision will do. */
export function checkIfMatch(call: Call, revision: number): void {
  const header = call.header('if-match');
  if (header === undefined || header === '*') return;
  const expected = header.split(',').map((tag) => Number(REVISION_TAG.exec(tag.trim())?.[1]));
  if (expected.includes(revision)) return;
  if (expected.every(Number.isNaN)) {
    const message = `If-Match is ${quote(header)}, which names no revision. Send the X-Revision of the answer that you read.`;
    throw new Refusal(409, 'stale_revision', message);
  }
  const message = `The set is at revision ${revision}, and If-Match is ${quote(header)}. Read it again and redo the edit.`;
  throw new Refusal(409, 'stale_revision', message);
}
