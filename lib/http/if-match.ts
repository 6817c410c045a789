import { quote, Refusal } from '../refusal.ts';
import type { Call } from './call.ts';

/** `"7"`, a bare `7`, or the ETag of any management answer, which starts with its revision. */
const REVISION_TAG = /^(?:W\/)?"?(\d{1,15})(?:-[\w.-]+)?"?$/;

export function requireIfMatch(call: Call): void {
  if (call.header('if-match') === undefined) {
    throw new Refusal(400, 'if_match_required', 'Send If-Match with the ETag of the set as you last read it.');
  }
}

/** The revisions from which a write was prepared. Without the header, any will do. */
export function parseIfMatch(call: Call): number[] | undefined {
  const header = call.header('if-match');
  if (header === undefined || header === '*') return undefined;
  const revisions = header.split(',').flatMap((tag) => REVISION_TAG.exec(tag.trim())?.[1] ?? []);
  if (revisions.length > 0) return revisions.map(Number);
  const message = `If-Match is ${quote(header)}, which names no revision. Send the X-Revision of the answer that you read.`;
  throw new Refusal(409, 'stale_revision', message);
}
