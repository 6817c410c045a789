import { type Command, InvalidArgumentError, Option } from 'commander';
import type { Method } from '../http/route-facts.ts';
import { quote } from '../refusal.ts';
import type { RampRequest } from '../rollouts/ramp.ts';
import type { RolloutPlan, RolloutRequest, RolloutState } from '../rollouts/rollout.ts';
import { path } from './api.ts';
import { examples, fromNow, percentage, wholeNumber } from './arguments.ts';
import { outcomeOf, reachLines } from './plans.ts';
import type { Session } from './session.ts';
import { table } from './terminal.ts';

type Steps = RampRequest['steps'];
type Options<Request> = Request & { dryRun?: boolean; on?: boolean };

const CONTROLS = {
  pause: 'hold a ramp at the percentage that it has reached',
  resume: 'go on with a paused ramp',
  abort: 'remove a ramp, and restore the earlier percentage and switch',
};

export function addRollout(session: Session): void {
  async function revise(method: Method, route: string, dryRun?: boolean, body?: object): Promise<void> {
    const set = await session.setName();
    const plan = await session.api.send<RolloutPlan>(method, route, { query: { dryRun }, body, expect: 'changes' });
    session.warn(plan.warnings);
    const state = stateLines(plan, dryRun ? 'would be' : 'is');
    const stillOff = body && !plan.enabled ? ['It is still off, so nobody has it. Add --on to switch it on.'] : [];
    session.show(plan, () => [...state, ...stillOff, ...reachLines(plan), outcomeOf(plan, set)]);
  }

  withChoice(session.program.command('rollout'))
    .description('give a flag to a share of users, now')
    .argument('<flag>')
    .argument('<percentage>', 'from 0 to 100', percentage)
    .addHelpText('after', examples('rollout threaded_comments 25', 'rollout new_checkout 5% --on --hash unleash'))
    .action(
      (flag: string, share: number, { dryRun, on = false, ...choice }: Options<Omit<RolloutRequest, 'percentage'>>) =>
        revise('PUT', path`/api/admin/features/${flag}/rollout`, dryRun, { ...choice, enable: on, percentage: share }),
    );

  const ramp = session.program
    .command('ramp')
    .description('grow a rollout in scheduled steps')
    .addHelpText(
      'after',
      examples(
        'ramp start new_checkout 5 25@2031-03-04T09:00 100@2031-03-07T09:00 --time-zone Europe/London',
        'ramp new_checkout 5 50@+1d 100@+3d --on',
        'ramp pause new_checkout',
      ),
    );

  withChoice(ramp.command('start', { isDefault: true }))
    .description('schedule the steps, in place of any still to come')
    .argument('<flag>')
    .argument('<steps...>', 'each PERCENTAGE@TIME, with a time or a span such as +2d; no time means now', step)
    .option('--time-zone <zone>', "the zone of times without an offset (default: the set's)")
    .action((flag: string, steps: Steps, { dryRun, on = false, ...choice }: Options<Omit<RampRequest, 'steps'>>) =>
      revise('PUT', path`/api/admin/features/${flag}/ramp`, dryRun, { ...choice, enable: on, steps }),
    );

  ramp
    .command('show <flag>')
    .description("show a flag's percentage and steps")
    .action(async (flag: string) => {
      const route = path`/api/admin/features/${flag}/ramp`;
      const state = await session.api.send<RolloutState>('GET', route, { expect: 'percentage' });
      session.show(state, () => stateLines(state, 'is'));
    });

  for (const [verb, description] of Object.entries(CONTROLS)) {
    ramp
      .command(`${verb} <flag>`)
      .description(description)
      .option('--dry-run', 'show the result, and commit nothing')
      .action((flag: string, { dryRun }: Options<object>) =>
        revise('POST', path`/api/admin/features/${flag}/ramp/${verb}`, dryRun),
      );
  }
}

function withChoice(command: Command): Command {
  const hash = new Option(
    '--hash <hash>',
    "for a first rollout: Unleash's SDKs run only their own (default: the set's)",
  );
  return command
    .option('--on', 'switch the flag on if it is off')
    .addOption(hash.choices(['canary', 'unleash']))
    .option('--strategy <index>', 'which strategy is the rollout, from 0, if there are several', wholeNumber)
    .option('--dry-run', 'show the result, and commit nothing');
}

function step(text: string, earlier: Steps = []): Steps {
  const [share = '', at = 'now', ...rest] = text.split('@');
  if (rest.length > 0) throw new InvalidArgumentError('Write it as 25@2031-03-04T09:00 or 25@+2d.');
  return [...earlier, { percentage: percentage(share), at: fromNow(at) ?? at }];
}

function stateLines({ name, enabled, percentage: share, ramp }: RolloutState, verb: string): string[] {
  const state = `${quote(name)} ${verb} ${enabled ? 'at' : 'switched off, with its rollout at'} ${share}%.`;
  if (!ramp) return [state];
  const rows = ramp.steps.map((each) => [`${each.percentage}%`, each.at, each.state]);
  return [`${state} Its ramp ${verb} ${ramp.state}.`, ...table(['STEP', 'FROM', 'STATE'], rows, '')];
}
