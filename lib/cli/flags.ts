import { type Command, InvalidArgumentError } from 'commander';
import type { AdminFlag } from '../dialects/unleash/admin-flag.ts';
import type { Method } from '../http/route-facts.ts';
import { rampState, shareAt } from '../model/ramp.ts';
import { foldRamps } from '../model/ramp-forms.ts';
import type { Segment, Tag } from '../model/schemas.ts';
import { quote } from '../refusal.ts';
import type { RolloutPlan } from '../rollouts/rollout.ts';
import { path } from './api.ts';
import { examples, instant } from './arguments.ts';
import { Failure } from './failure.ts';
import { outcomeOf, reachLines } from './plans.ts';
import type { Session } from './session.ts';
import { table } from './terminal.ts';

interface FlagOptions {
  description?: string;
  type?: string;
  project?: string;
  tag?: Tag[];
  expires?: string;
  stale?: boolean;
  on?: boolean;
}

export async function listFlags({ api }: Session, archived = false): Promise<AdminFlag[]> {
  const route = archived ? '/api/admin/archive/features' : '/api/admin/features';
  return (await api.send<{ features: AdminFlag[] }>('GET', route, { expect: 'features' })).features;
}

export function addFlags(session: Session): void {
  const flags = session.program
    .command('flags')
    .description('list, show, create, switch and archive flags')
    .addHelpText(
      'after',
      examples('flags', 'flags create dark_mode --description "A dark theme"', 'flags off dark_mode'),
    );

  async function edit(method: Method, route: string, verb: string, body?: object): Promise<void> {
    const set = await session.setName();
    const flag = await session.api.send<AdminFlag>(method, route, { body, expect: 'name' });
    const state = flag.enabled ? `on: ${rulesOf(flag, await openSegments(session, [flag]))}` : 'off';
    session.show(flag, () => [`${verb} ${quote(flag.name)} in ${quote(set)}. It is ${state}.`]);
  }

  async function switchFlag(name: string, enabled: boolean): Promise<void> {
    const set = await session.setName();
    const route = path`/api/admin/features/${name}/enabled`;
    const plan = await session.api.send<RolloutPlan>('PUT', route, { body: { enabled }, expect: 'changes' });
    session.warn(plan.warnings);
    const state = `${quote(name)} is ${enabled ? 'on' : 'off'}.`;
    session.show(plan, () => [state, ...reachLines(plan), outcomeOf(plan, set)]);
  }

  flags
    .command('list', { isDefault: true })
    .description("list the set's flags")
    .option('--archived', 'list the archived ones instead')
    .action(async ({ archived }: { archived?: boolean }) => {
      const all = await listFlags(session, archived);
      const open = await openSegments(session, all);
      const rows = all.map((flag) => rowOf(flag, open));
      const headings = ['FLAG', 'STATE', 'RULES', 'DESCRIPTION'];
      session.show(all, () => table(headings, rows, `The set has no ${archived ? 'archived ' : ''}flags.`));
    });

  flags
    .command('show <flag>')
    .description('show a flag as it would stand in a flag file')
    .action(async (name: string) => {
      const flag = await session.api.send<AdminFlag>('GET', path`/api/admin/features/${name}`, { expect: 'name' });
      const { flagLines } = await import('../transfer/files/write.ts');
      session.show(flag, () => flagLines(foldRamps(flag)));
    });

  withFields(flags.command('create <flag>'))
    .description('create a flag, switched off')
    .option('--on', 'switch it on for everybody')
    .action((name: string, options: FlagOptions) =>
      edit('POST', '/api/admin/features', 'Created', { name, ...fieldsOf(options) }),
    );

  withFields(flags.command('update <flag>'))
    .description('change the fields that are given')
    .option('--stale', 'mark it as due for removal')
    .option('--no-stale', 'take that mark off')
    .action((name: string, options: FlagOptions) => {
      if (Object.keys(options).length === 0)
        throw new Failure('Give a field to change. See guidon flags update --help.');
      return edit('PUT', path`/api/admin/features/${name}`, 'Updated', fieldsOf(options));
    });

  for (const state of ['on', 'off']) {
    flags
      .command(`${state} <flag>`)
      .description(`switch a flag ${state}, keeping its rules`)
      .action((name: string) => switchFlag(name, state === 'on'));
  }

  flags
    .command('archive <flag>')
    .description('switch a flag off and put it away')
    .action((name: string) => edit('DELETE', path`/api/admin/features/${name}`, 'Archived'));

  flags
    .command('revive <flag>')
    .description('bring back an archived flag, switched off')
    .action((name: string) => edit('POST', path`/api/admin/archive/revive/${name}`, 'Revived'));
}

function withFields(command: Command): Command {
  return command
    .option('--description <text>', 'what it is for')
    .option('--type <type>', 'such as release, experiment or kill-switch')
    .option('--project <name>', 'the project that Unleash SDKs filter by')
    .option('--tag <[type:]value>', 'a tag; repeat it for each that the flag is to have', tags)
    .option('--expires <time>', 'when it is overdue for removal: a time, a span such as 90d, or never', (text) =>
      text === 'never' ? text : instant(text),
    );
}

function tags(text: string, earlier: Tag[] = []): Tag[] {
  const [, type = 'simple', value] = /^(?:([^:]+):)?(.+)$/s.exec(text) ?? [];
  if (!value) throw new InvalidArgumentError('Give a value, or type:value.');
  return [...earlier, { type, value }];
}

function fieldsOf({ tag, expires, on, ...fields }: FlagOptions): object {
  return { ...fields, tags: tag, enabled: on, expiresAt: expires === 'never' ? null : expires };
}

/** The ids of the segments that have no constraints, and so hold everybody. */
async function openSegments({ api, wantsJson }: Session, flags: AdminFlag[]): Promise<Set<number>> {
  const usesSegments = flags.some(({ strategies }) => strategies.some(({ segments }) => segments.length > 0));
  if (wantsJson || !usesSegments) return new Set();
  const { segments } = await api.send<{ segments: Segment[] }>('GET', '/api/admin/segments', { expect: 'segments' });
  return new Set(segments.filter(({ constraints }) => constraints?.length === 0).map(({ id }) => id));
}

function rowOf(flag: AdminFlag, open: ReadonlySet<number>): string[] {
  const marks = [
    flag.archived ? 'archived' : flag.enabled ? 'on' : 'off',
    flag.stale && 'stale',
    flag.expired && 'expired',
  ];
  const [description = ''] = flag.description.split(/\r?\n/);
  const brief = description.length > 80 ? `${description.slice(0, 79).toWellFormed()}…` : description;
  return [flag.name, marks.filter(Boolean).join(', '), rulesOf(flag, open), brief];
}

/** Such as `userWithId or 10% (ramp running)`. */
function rulesOf(flag: AdminFlag, open: ReadonlySet<number>): string {
  const now = Date.now();
  const rules = foldRamps(flag).strategies.flatMap((strategy) => {
    if (strategy.disabled) return [];
    const share = shareAt(strategy, now);
    const ramp = rampState(strategy, now);
    const isLimited = strategy.constraints.length > 0 || strategy.segments.some((id) => !open.has(id));
    if (strategy.name === 'default') return isLimited ? 'targeted' : 'everybody';
    const text = share === undefined ? strategy.name : `${share}%`;
    return `${text}${ramp ? ` (ramp ${ramp.state})` : ''}${isLimited ? ' targeted' : ''}`;
  });
  const parents = flag.dependencies
    .map(({ feature, enabled }) => (enabled === false ? `${feature} being off` : feature))
    .join(', ');
  return `${rules.join(' or ') || 'nobody'}${parents && `, depends on ${parents}`}`;
}
