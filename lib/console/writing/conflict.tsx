import type { Difference } from '../../history/change-schema.ts';
import type { HistoryEntry } from '../../history/history.ts';
import type { Segment } from '../../model/schemas.ts';
import { Differences } from '../release/changes.tsx';
import { Button } from '../ui/button.tsx';
import { ask, Dialog } from '../ui/dialog.tsx';
import { When } from '../ui/layout.tsx';

interface Conflict {
  name: string;
  edits: HistoryEntry[];
  /** The user made them, with the switch or the slider, while they had a draft. */
  areOwn: boolean;
  intent: string;
  /** What the user's edit changes. An action has only its `intent`. */
  own: Difference[];
  segments: Segment[];
  /** Whether both changed the same field. Unknown for an action, such as pausing a ramp. */
  clashes?: boolean;
}

export function askAboutConflict({
  name,
  edits,
  areOwn,
  intent,
  own,
  segments,
  clashes,
}: Conflict): Promise<'mine' | 'theirs' | undefined> {
  return ask((close) => (
    <Dialog title={areOwn ? `You changed ${name} meanwhile` : `Somebody else changed ${name}`} onClose={close}>
      <div class="stack">
        {edits.length === 0 && <p>It has changed since you opened it. The history has the details.</p>}
        {edits.map(({ revision, actor, action, at, changes }) => (
          <div class="side" key={revision}>
            <p>
              <strong>{actor}</strong> · {action} · <When time={at} />
            </p>
            {changes.map((change) => (
              <Differences key={change.name} change={change} segments={segments} />
            ))}
          </div>
        ))}
        <div class="side mine">
          <p>
            <strong>You</strong> · not saved yet
          </p>
          {own.length > 0 ? (
            <Differences change={{ differences: own, omittedDifferences: 0 }} segments={segments} />
          ) : (
            intent
          )}
        </div>
        {clashes && <p class="banner warning">Both edits change the same thing. There, yours would win.</p>}
        <p class="muted">If you apply yours, whatever you did not touch stays as the other edit left it.</p>
        <div class="actions">
          <Button tone="quiet" onClick={() => close()}>
            Not now
          </Button>
          <Button onClick={() => close('theirs')}>Drop mine</Button>
          <Button tone="primary" onClick={() => close('mine')}>
            Apply mine on top
          </Button>
        </div>
      </div>
    </Dialog>
  ));
}
