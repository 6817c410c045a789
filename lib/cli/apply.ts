import { entityText } from '../history/wording.ts';
import type { Applied } from '../transfer/apply.ts';
import { readDocument } from '../transfer/files/document.ts';
import type { Request } from './api.ts';
import { failOnWarnings, withFile, withOwnFindings } from './open-file.ts';
import { countOf, type PlanOptions, planThenCommit, someOf } from './plans.ts';
import type { Session } from './session.ts';

export interface ApplyOptions extends PlanOptions {
  prune?: boolean;
  strict?: boolean;
  encoding?: string;
}

export function apply(session: Session, path: string, options: ApplyOptions): Promise<void> {
  return withFile(session, path, options.encoding, async (file) => {
    const body = readDocument(file);
    const send = async (dryRun: boolean, ifMatch?: number): Promise<Applied> => {
      const query = { dryRun, prune: options.prune, strict: dryRun ? undefined : options.strict };
      const request: Request = { body, query, ifMatch, expect: 'changes' };
      return withOwnFindings(await session.api.send<Applied>('POST', '/api/admin/apply', request), file);
    };
    const plan = await planThenCommit(session, options, {
      async preview() {
        const plan = await send(true);
        if (options.strict) failOnWarnings(session, plan);
        return plan;
      },
      commit: ({ revision }) => send(false, revision),
      notes: ({ prunable, omittedPrunable }) =>
        prunable.length > 0
          ? [`Not in the file, and kept without --prune: ${someOf(prunable.map(entityText), omittedPrunable)}`]
          : [],
    });
    session.answerNoIf(options.dryRun && countOf(plan) > 0);
  });
}
