import type { VNode } from 'preact';
import type { AdminFlag } from '../../dialects/unleash/admin-flag.ts';
import { Card } from '../ui/layout.tsx';
import { Remarks } from '../ui/remarks.tsx';
import { DraftForm } from '../writing/draft-form.tsx';
import { flagDrafts } from '../writing/drafts.ts';
import { flagSubject, storedFlag } from '../writing/subjects.ts';
import { About } from './about.tsx';
import { Clients } from './clients.tsx';
import { Dependencies } from './dependencies.tsx';
import { Strategies } from './strategies.tsx';
import { Variants } from './variants.tsx';

export function FlagEditor({ flag }: { flag: AdminFlag }): VNode {
  return (
    <DraftForm subject={flagSubject(flag.name)} drafts={flagDrafts} stored={storedFlag(flag)}>
      {(editing) => (
        <div class="columns">
          <div class="stack">
            <Remarks except={['strategies[', 'variants[', 'dependencies[']} />
            <Strategies {...editing} />
            <Card title="Variants" about="Users who have the flag get one of these, unless their strategy has its own.">
              <Variants items={editing.value.variants} onChange={(variants) => editing.change({ variants })} />
            </Card>
            <Dependencies {...editing} />
          </div>
          <div class="stack">
            <About {...editing} />
            <Clients {...editing} />
          </div>
        </div>
      )}
    </DraftForm>
  );
}
