import type { ApplyOptions } from './apply.ts';
import { examples } from './arguments.ts';
import type { ExportOptions } from './export.ts';
import type { ImportOptions } from './import.ts';
import type { Session } from './session.ts';

const FILE = 'its path, or - for standard input';
const STRICT = 'fail, and commit nothing, if there is any warning';
const ENCODING = 'the code page of a file that is not Unicode, such as windows-1252';

/** Their work is loaded when it is called for, since it needs the schemas and YAML. */
export function addFiles(session: Session): void {
  session.program
    .command('export')
    .description('write the set as a flag file: YAML, or JSON with --json')
    .option('-o, --out <file>', 'write to this file, with the schema for editors beside it; .json gives JSON')
    .addHelpText('after', examples('export --out flags.yaml', 'export --json > backup.json'))
    .action(async (options: ExportOptions) => (await import('./export.ts')).exportSet(session, options));

  session.program
    .command('apply')
    .description('make the set match a flag file, in one commit')
    .argument('<file>', FILE)
    .option('--dry-run', 'show the plan, commit nothing, and exit with 2 if the set differs')
    .option('--prune', 'archive the flags that the file lacks, and remove what nothing uses')
    .option('--strict', STRICT)
    .option('--encoding <name>', ENCODING)
    .option('-y, --yes', 'do not ask')
    .addHelpText('after', examples('apply flags.yaml --dry-run', 'apply flags.yaml --prune --set production'))
    .action(async (file: string, options: ApplyOptions) => (await import('./apply.ts')).apply(session, file, options));

  session.program
    .command('import')
    .description("add the flags of Guidon's, Unleash's, Izanami's or Flipper's file")
    .argument('<file>', FILE)
    .option('--dry-run', 'report, and commit nothing')
    .option('--keep', 'leave alone what the set already has')
    .option('--strict', STRICT)
    .option('--environment <name>', 'which one to take from an Unleash export of several')
    .option('--encoding <name>', ENCODING)
    .addHelpText('after', examples('import unleash-export.json --dry-run', 'import features.ndjson --keep'))
    .action(async (file: string, options: ImportOptions) =>
      (await import('./import.ts')).importFile(session, file, options),
    );

  session.program
    .command('schema')
    .description('print the JSON Schema of flag files')
    .addHelpText('after', examples('schema > guidon.schema.json'))
    .action(async () => session.terminal.printJson((await import('../transfer/files/schema.ts')).flagFileSchema()));
}
