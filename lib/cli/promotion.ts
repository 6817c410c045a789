import type { Command } from 'commander';
import { quote } from '../refusal.ts';
import type { DiffRequest, Promotion } from '../transfer/promotion.ts';
import { examples } from './arguments.ts';
import { countOf, type PlanOptions, planThenCommit, someOf } from './plans.ts';
import type { Session } from './session.ts';

export function addPromotion(session: Session): void {
  function promote(source: string, target: string, flags: string[], options: PlanOptions): Promise<Promotion> {
    const body: DiffRequest = { source, flags: flags.length > 0 ? flags : undefined };
    const request = { set: target, expect: 'preview' };
    return planThenCommit<Promotion>(session, options, {
      set: target,
      preview: () => session.api.send('POST', '/api/admin/diff', { ...request, body }),
      commit: ({ preview }) =>
        session.api.send('POST', '/api/admin/promote', { ...request, body: { ...body, preview } }),
      notes: ({ affected, onlyInTarget }) => [
        ...(affected.length > 0 ? [`Also affected, through what they use: ${someOf(affected.map(quote))}`] : []),
        ...(onlyInTarget.length > 0 ? [`Only in ${target}, and left alone: ${someOf(onlyInTarget.map(quote))}`] : []),
      ],
    });
  }

  betweenSets(session.program.command('diff'))
    .description('show what promoting one set to another would change')
    .option('--exit-code', 'exit with 2 if it would change anything')
    .addHelpText('after', examples('diff staging production'))
    .action(async (source: string, target: string, flags: string[], { exitCode }: { exitCode?: boolean }) => {
      const plan = await promote(source, target, flags, { dryRun: true });
      session.answerNoIf(exitCode && countOf(plan) > 0);
    });

  betweenSets(session.program.command('promote'))
    .description('copy flags from one set to another, in one commit')
    .option('--dry-run', 'show the plan, and commit nothing')
    .option('-y, --yes', 'do not ask')
    .addHelpText('after', examples('promote staging production new_checkout'))
    .action(async (source: string, target: string, flags: string[], options: PlanOptions) => {
      await promote(source, target, flags, options);
    });
}

function betweenSets(command: Command): Command {
  return command
    .argument('<source>', 'the set to copy from')
    .argument('<target>', 'the set to change')
    .argument('[flags...]', 'only these, with the segments and scripts that they need');
}
