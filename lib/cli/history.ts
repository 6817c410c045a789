import type { Plan } from '../editing/plan-schema.ts';
import type { History, HistoryEntry } from '../history/history.ts';
import type { RestoreRequest } from '../transfer/restore.ts';
import { examples, wholeNumber } from './arguments.ts';
import { changeLines, type PlanOptions, planThenCommit } from './plans.ts';
import type { Session } from './session.ts';

const LARGEST_PAGE = 100;

interface HistoryOptions {
  limit: number;
  from?: number;
}

export function addHistory(session: Session): void {
  session.program
    .command('history')
    .description('show who changed what and when, newest first')
    .argument('[flag]', 'only the changes to this flag')
    .option('-n, --limit <number>', 'how many commits to show', wholeNumber, 20)
    .option('--from <revision>', 'start at this revision', wholeNumber)
    .addHelpText('after', examples('history', 'history threaded_comments -n 5'))
    .action(async (flag: string | undefined, options: HistoryOptions) => {
      const history = await readHistory(session, flag, options);
      const more = history.next === undefined ? [] : [`For older commits, add --from ${history.next}.`];
      const lines = [...history.entries.flatMap(entryLines), ...more];
      session.show(history, () => (lines.length > 0 ? lines : ['There are no commits.']));
    });

  session.program
    .command('restore')
    .description('put the set or one flag back as it was, in a new commit')
    .argument('<revision>', 'a revision that history shows', wholeNumber)
    .argument('[flag]', 'restore only this flag')
    .option('--dry-run', 'show the plan, and commit nothing')
    .option('-y, --yes', 'do not ask')
    .addHelpText('after', examples('restore 12 --dry-run', 'restore 12 threaded_comments'))
    .action(async (revision: number, flag: string | undefined, options: PlanOptions) => {
      const request = { body: { revision, flag } satisfies RestoreRequest, expect: 'changes' };
      await planThenCommit<Plan>(session, options, {
        preview: () => session.api.send('POST', '/api/admin/restore', { ...request, query: { dryRun: true } }),
        commit: (shown) => session.api.send('POST', '/api/admin/restore', { ...request, ifMatch: shown.revision }),
      });
    });
}

async function readHistory({ api }: Session, flag: string | undefined, options: HistoryOptions): Promise<History> {
  const entries: HistoryEntry[] = [];
  let next = options.from;
  do {
    const query = { flag, from: next, limit: Math.min(LARGEST_PAGE, options.limit - entries.length) };
    const page = await api.send<History>('GET', '/api/admin/history', { query, expect: 'entries' });
    entries.push(...page.entries);
    next = page.next;
  } while (next !== undefined && entries.length < options.limit);
  return { entries, next };
}

function entryLines(entry: HistoryEntry): string[] {
  const { revision, at, actor, action } = entry;
  return [`Revision ${revision}, ${at}, by ${actor}: ${action}`, ...changeLines(entry).map((line) => `  ${line}`)];
}
