import type { Command } from 'commander';
import type * as z from 'zod';
import type { evaluationSchema } from '../dialects/flipper/evaluation.ts';
import { toProperties } from '../engine/index.ts';
import type { ExplainRequest, Explanations } from '../explain/explain-paging.ts';
import type { Check, Explanation } from '../model/explain-schema.ts';
import { quote } from '../refusal.ts';
import { nearest } from '../spelling.ts';
import { path } from './api.ts';
import { examples, instant, type Pair, pairs, wholeNumber } from './arguments.ts';
import { Failure } from './failure.ts';
import { listFlags } from './flags.ts';
import type { Session } from './session.ts';
import { table } from './terminal.ts';

type Evaluation = z.output<typeof evaluationSchema>;

interface ContextOptions {
  user?: string;
  session?: string;
  ip?: string;
  environment?: string;
  app?: string;
  property?: Pair[];
  at?: string;
}

export function addVerdicts(session: Session): void {
  withContext(session.program.command('check'))
    .description('say which flags are on for a user, as an app would be told')
    .argument('[flag]', 'print only on or off, for this flag')
    .option('--exit-code', 'exit with 2 if the flag is off')
    .addHelpText('after', examples('check --user me', 'check new_checkout --user ada -p plan=pro --exit-code'))
    .action((flag: string | undefined, options: ContextOptions) => check(session, flag, options));

  withContext(session.program.command('explain'))
    .description('say why flags are on or off for a user')
    .argument('[flag]', 'show every step for this flag')
    .option('--revision <number>', 'as the set was at this revision', wholeNumber)
    .addHelpText('after', examples('explain --user me2', 'explain threaded_comments --user me2 --at +2d'))
    .action((flag: string | undefined, options: ContextOptions) => explain(session, flag, options));
}

function withContext(command: Command): Command {
  return command
    .option('-u, --user <id>', "the user's id")
    .option('--session <id>', "the session's id")
    .option('--ip <address>', "the user's address")
    .option('--environment <name>', "the app's environment")
    .option('--app <name>', "the app's name")
    .option(
      '-p, --property <name=value>',
      'any other field of the context; repeat a name for a list',
      pairs('first', { mayRepeat: true }),
    )
    .option('--at <time>', 'a time with its zone, or a span from now such as +2d', instant);
}

function toContext({ user, session, ip, environment, app, property = [] }: ContextOptions): object {
  const properties = toProperties(property);
  return { userId: user, sessionId: session, remoteAddress: ip, environment, appName: app, properties };
}

async function check(
  session: Session,
  flag: string | undefined,
  options: ContextOptions & { exitCode?: boolean },
): Promise<void> {
  if (options.exitCode && flag === undefined) throw new Failure('--exit-code needs a flag to check.');
  const body = { context: toContext(options), at: options.at };
  const route = path`/set/${await session.setName()}/evaluate`;
  const evaluation = await session.api.send<Evaluation>('POST', route, { body, open: true, expect: 'features' });
  if (flag === undefined) {
    const rows = evaluation.features.map(({ name, variant, version }) => [
      name,
      variant?.name ?? '',
      `${version ?? ''}`,
    ]);
    return session.show(evaluation, () => table(['ON', 'VARIANT', 'VERSION'], rows, 'No flag is on.'));
  }
  const found = evaluation.features.find(({ name }) => name === flag);
  session.show({ name: flag, on: found !== undefined, ...found }, () => [found ? 'on' : 'off']);
  if (!found) await noteIfUnknown(session, flag);
  session.answerNoIf(options.exitCode && !found);
}

/** An app is told the same of a flag that is off and one that does not exist. Only a key that may read can tell. */
async function noteIfUnknown(session: Session, flag: string): Promise<void> {
  try {
    const names = (await listFlags(session)).map(({ name }) => name);
    if (names.includes(flag)) return;
    const meant = nearest(flag, names);
    session.terminal.remark([
      `note: the set has no flag ${quote(flag)}.${meant ? ` Did you mean ${quote(meant)}?` : ''}`,
    ]);
  } catch (error) {
    if (!(error instanceof Failure)) throw error;
  }
}

async function explain(
  session: Session,
  flag: string | undefined,
  options: ContextOptions & { revision?: number },
): Promise<void> {
  const ask = (page: ExplainRequest): Promise<Explanations> => {
    const body = { flag, context: toContext(options), at: options.at, revision: options.revision, ...page };
    return session.api.send('POST', '/api/admin/explain', { body, expect: 'features' });
  };
  const { revision, at, ...first } = await ask({});
  const { features } = first;
  for (let from = first.next; from !== undefined; ) {
    const page = await ask({ revision, at, from });
    features.push(...page.features);
    from = page.next;
  }
  const rows = features.map(({ name, on, summary }) => [name, on ? 'on' : 'off', summary]);
  session.show({ revision, at, features }, () =>
    flag === undefined ? table(['FLAG', 'VERDICT', 'WHY'], rows, 'The set has no flags.') : features.flatMap(stepLines),
  );
}

function stepLines({ name, on, summary, steps }: Explanation): string[] {
  const line = ({ outcome, message, seen }: Pick<Check, 'outcome' | 'message' | 'seen'>, indent: string): string =>
    `  ${outcome.padEnd(9)}${indent}${message}${seen === undefined ? '' : ` (saw ${quote(seen)})`}`;
  return [
    `${quote(name)} is ${on ? 'on' : 'off'}. ${summary}`,
    ...steps.flatMap((step) => [
      line(step, ''),
      ...step.checks.flatMap((check) => [
        line(check, '  '),
        ...(check.logs ?? []).map((log) => `  ${'log'.padEnd(13)}${log}`),
      ]),
    ]),
  ];
}
