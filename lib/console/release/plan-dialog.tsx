import type { VNode } from 'preact';
import type { Plan } from '../../editing/plan-schema.ts';
import { isOvertaken } from '../api/request.ts';
import { useLoad } from '../state/use-load.ts';
import { ask, FormDialog } from '../ui/dialog.tsx';
import { Loaded } from '../ui/layout.tsx';
import { Changes } from './changes.tsx';
import { Reach, Warnings } from './impact.tsx';
import type { NamedSegments } from './in-words.ts';

interface Review<P extends Plan> {
  title: string;
  about: string;
  action: string;
  segments: NamedSegments;
  preview(): Promise<P>;
  commit(plan: P): Promise<void>;
}

/** Shows exactly what an edit would change, and commits that and nothing else. */
export async function review<P extends Plan>(props: Review<P>): Promise<void> {
  await ask((close) => <PlanDialog {...props} close={close} />);
}

function PlanDialog<P extends Plan>({
  title,
  about,
  action,
  segments,
  preview,
  commit,
  close,
}: Review<P> & { close(): void }): VNode {
  const load = useLoad(preview, []);
  const plan = !load.pending && load.value?.changes.length ? load.value : undefined;

  async function submit(): Promise<void> {
    try {
      if (plan) await commit(plan);
      close();
    } catch (error) {
      if (!isOvertaken(error)) throw error;
      load.reload();
      throw new Error('Somebody made a change meanwhile, so nothing was written. Check the new preview above.');
    }
  }

  return (
    <FormDialog title={title} action={action} disabled={!plan} onSubmit={submit} onClose={close}>
      <Loaded load={load}>
        {(shown) => (
          <>
            {shown.changes.length > 0 ? <Reach {...shown} /> : <p class="banner note">This would change nothing.</p>}
            <Warnings {...shown} />
            {shown.changes.length > 0 && <p class="muted">{about}</p>}
            <Changes {...shown} segments={segments} />
          </>
        )}
      </Loaded>
    </FormDialog>
  );
}
