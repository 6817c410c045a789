import type { VNode } from 'preact';
import { useCell } from '../state/cell.ts';
import { dismiss, notices } from '../state/notices.ts';
import { Button } from '../ui/button.tsx';

export function Notices(): VNode {
  return (
    <div class="notices" role="log" aria-label="Notices">
      {useCell(notices).map((notice) => (
        <div key={notice.text} class={`banner ${notice.tone === 'done' ? 'good' : notice.tone}`}>
          <span>
            {notice.text}
            {notice.details?.map((line) => (
              <small key={line}>{line}</small>
            ))}
          </span>
          {notice.undo && (
            <Button
              tone="quiet"
              onClick={() => {
                dismiss(notice);
                notice.undo?.();
              }}
            >
              Undo
            </Button>
          )}
          <Button tone="quiet" icon="cross" label="Dismiss" onClick={() => dismiss(notice)} />
        </div>
      ))}
    </div>
  );
}
