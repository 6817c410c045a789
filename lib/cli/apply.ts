import { entityText } from '../history/wording.ts';
import type { Applied } from '../transfer/apply.ts';
import { documentIn } from '../transfer/files/document.ts';
import { onlyValue } from '../transfer/files/json.ts';
import type { Request } from './api.ts';
import { withFile, withOwnLines } from './open-file.ts';
import { countOf, type PlanOptions, planThenCommit, someOf } from './plans.ts';
import type { Session } from './session.ts';

export interface ApplyOptions extends PlanOptions {
  prune?: boolean;
  encoding?: string;
}

export function apply(session: Session, path: string, options: ApplyOptions): Promise<void> {
  return withFile(session, path, options.encoding, async (file) => {
    const tree = onlyValue(file.values);
    const body = documentIn(tree, file);
    const send = (dryRun: boolean, ifMatch?: number): Promise<Applied> => {
      const request: Request = { body, query: { dryRun, prune: options.prune }, ifMatch, expect: 'changes' };
      return withOwnLines(tree, file, session.api.send<Applied>('POST', '/api/admin/apply', request));
    };
    const plan = await planThenCommit(session, options, {
      preview: () => send(true),
      commit: ({ revision }) => send(false, revision),
      notes: ({ prunable, omittedPrunable }) =>
        prunable.length > 0
          ? [`Not in the file, and kept without --prune: ${someOf(prunable.map(entityText), omittedPrunable)}`]
          : [],
    });
    session.answerNoIf(options.dryRun && countOf(plan) > 0);
  });
}
