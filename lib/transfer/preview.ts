import { hash } from 'node:crypto';
import type { SetContent } from '../model/content.ts';
import { Refusal } from '../refusal.ts';
import type { SetRecord } from '../store/catalog.ts';

/** One of the two sets of a promotion. */
export interface Side {
  record: SetRecord;
  revision: number;
  content: SetContent;
}

/** Revisions alone would miss a new time zone, and a set that was removed and made again. */
function markOf({ record: { id, timeZone }, revision }: Side): string {
  return `${revision}-${hash('sha1', `${id} ${timeZone}`).slice(0, 8)}`;
}

export function previewOf(source: Side, target: Side): string {
  return `${markOf(source)}.${markOf(target)}`;
}

export function checkPreview(preview: string, source: Side, target: Side): void {
  const [, sourceMark, targetMark] = /^(\d+-\w{8})\.(\d+-\w{8})$/.exec(preview) ?? [];
  if (!sourceMark) throw new Refusal(400, 'invalid_request', 'preview: send it as POST /api/admin/diff answered it.');
  const side = sourceMark !== markOf(source) ? 'source' : targetMark !== markOf(target) && 'target';
  if (side) throw new Refusal(409, 'stale_preview', `The ${side} has changed since the preview. Compare them again.`);
}
