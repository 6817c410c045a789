import { Command, CommanderError } from 'commander';
import manifest from '../../package.json' with { type: 'json' };
import { messageOf } from '../refusal.ts';
import { addAliases } from './aliases.ts';
import { examples } from './arguments.ts';
import { addDeployment } from './deployment.ts';
import { addDoctor } from './doctor.ts';
import { EXIT, Failure } from './failure.ts';
import { addFiles } from './files.ts';
import { addFlags } from './flags.ts';
import { addHistory } from './history.ts';
import { addKeys } from './keys.ts';
import { addPromotion } from './promotion.ts';
import { addRollout } from './rollout.ts';
import { serveCommand } from './serve.ts';
import { Session } from './session.ts';
import { addSets } from './sets.ts';
import { type Streams, Terminal } from './terminal.ts';
import { addVerdicts } from './verdicts.ts';

const GROUPS: Record<string, ((session: Session) => void)[]> = {
  'Manage:': [addSets, addFlags, addAliases, addKeys],
  'Look:': [addVerdicts, addDoctor],
  'Release:': [addRollout, addHistory, addPromotion],
  'Flags as code:': [addFiles],
  'Clients and deployments:': [addDeployment],
};

const REFERENCE = `
Environment:
  GUIDON_URL  the server's address, such as http://127.0.0.1:8080
  GUIDON_KEY  a key
  GUIDON_SET  the set to work on

Exit codes:
  0  done
  1  refused: a bad argument, file, key or name
  2  the answer is no: drift in apply --dry-run, or see --exit-code
  3  the server cannot be reached, or is not available
  4  somebody changed the set meanwhile, and nothing was committed
${examples('serve', 'flags --set PROD-BlogService-default', 'rollout threaded_comments 25', 'help apply')}`;

/** Runs the `guidon` command, and gives its exit code. */
export async function run(args: readonly string[], env: NodeJS.ProcessEnv, streams: Streams): Promise<number> {
  const terminal = new Terminal(streams);
  const program = new Command('guidon')
    .description('Feature flags in your own AWS account.')
    .version(manifest.version, '-V, --version', 'print the version')
    .option('--url <address>', "the server's address, in place of GUIDON_URL")
    .option('-s, --set <name>', "the set, in place of GUIDON_SET (default: the key's only set, or default)")
    .option('--json', 'print JSON, for programs')
    .configureHelp({ showGlobalOptions: true })
    .configureOutput({
      writeOut: (text) => streams.stdout.write(text),
      writeErr: (text) => terminal.remark(text.trimEnd().split('\n')),
    })
    .addHelpText('after', REFERENCE)
    .exitOverride();
  const session = new Session(program, env, terminal);

  program.commandsGroup('Run:').addCommand(serveCommand().copyInheritedSettings(program));
  for (const [heading, parts] of Object.entries(GROUPS)) {
    program.commandsGroup(heading);
    for (const add of parts) add(session);
  }
  program.commandsGroup('Help:').helpCommand('help [command]', 'show the help of a command');

  try {
    await program.parseAsync(args, { from: 'user' });
    return session.exitCode;
  } catch (error) {
    if (error instanceof CommanderError) return error.exitCode;
    terminal.remark([`error: ${messageOf(error)}`]);
    return error instanceof Failure ? error.exitCode : EXIT.refused;
  }
}
