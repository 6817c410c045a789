import { Option } from 'commander';
import type { SetView } from '../access/views.ts';
import { quote } from '../refusal.ts';
import { path } from './api.ts';
import { examples } from './arguments.ts';
import { Failure } from './failure.ts';
import type { Session } from './session.ts';
import { counted, table } from './terminal.ts';

interface Settings {
  public?: boolean;
  private?: boolean;
  timeZone?: string;
}

type FlipperSet = Omit<SetView, 'name'> & { channelSet: string };

export function addSets(session: Session): void {
  const sets = session.program
    .command('sets')
    .description('list, create, configure and delete sets')
    .addHelpText(
      'after',
      examples('sets', 'sets create staging --time-zone Europe/London', 'sets update blog --public'),
    );

  function show(verb: string, { channelSet: name, ...settings }: FlipperSet): void {
    const access = settings.public ? 'public' : 'private';
    session.show({ name, ...settings }, () => [`${verb} the set ${name} (${access}, ${settings.timeZone}).`]);
  }

  sets
    .command('list', { isDefault: true })
    .description('list the sets that the key covers')
    .action(async () => {
      const all = await session.sets();
      const rows = all.map((set) => [set.name, set.public ? 'public' : 'private', set.timeZone]);
      session.show(all, () => table(['SET', 'ACCESS', 'TIME ZONE'], rows, 'This key covers no set.'));
    });

  sets
    .command('create <name>')
    .description('create an empty set')
    .option('--public', 'answer lookups without a key')
    .option('--time-zone <zone>', 'the zone of times that name none (default: UTC)')
    .action(async (channelSet: string, settings: Settings) => {
      const body = { channelSet, ...settings };
      show('Created', await session.api.send('POST', '/set', { body, expect: 'channelSet' }));
    });

  sets
    .command('update <name>')
    .description('make a set public or private, or change its time zone')
    .addOption(new Option('--public', 'answer lookups without a key').conflicts('private'))
    .option('--private', 'answer only keys and aliases')
    .option('--time-zone <zone>', 'the zone of times that name none')
    .action(async (name: string, settings: Settings) => {
      if (Object.keys(settings).length === 0) throw new Failure('Give --public, --private or --time-zone.');
      const body = { public: settings.private ? false : settings.public, timeZone: settings.timeZone };
      show('Updated', await session.api.send('PATCH', path`/set/${name}`, { body, expect: 'channelSet' }));
    });

  sets
    .command('delete <name>')
    .description('delete a set, with its flags and aliases')
    .option('-y, --yes', 'do not ask')
    .action(async (name: string, { yes }: { yes?: boolean }) => {
      const { api, terminal } = session;
      const route = path`/set/${name}`;
      const { features, ETag } = await api.send<{ features: object; ETag: string }>('GET', route, { expect: 'ETag' });
      const flags = counted(Object.keys(features).length, 'flag');
      if (!yes) await terminal.confirm(`Delete the set ${quote(name)} with its ${flags}?`);
      show('Deleted', await api.send('DELETE', route, { ifMatch: ETag, expect: 'channelSet' }));
    });
}
