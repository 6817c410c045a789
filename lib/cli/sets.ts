import { Option } from 'commander';
import type { SetView } from '../access/views.ts';
import type { ShownImpact } from '../editing/plan-schema.ts';
import { quote } from '../refusal.ts';
import { path } from './api.ts';
import { examples } from './arguments.ts';
import { Failure } from './failure.ts';
import { reachLines } from './plans.ts';
import type { Session } from './session.ts';
import { counted, table } from './terminal.ts';

interface Settings {
  public?: boolean;
  private?: boolean;
  timeZone?: string;
  rolloutHash?: string;
}

type FlipperSet = Omit<SetView, 'name'> & { channelSet: string } & Partial<ShownImpact>;

function hashOption(): Option {
  const description = "the hash of new rollouts; auto takes Unleash's where its SDKs or its rollouts are in use";
  return new Option('--rollout-hash <hash>', description).choices(['canary', 'unleash', 'auto']);
}

function toBody({ private: isPrivate, rolloutHash, ...settings }: Settings): object {
  return { ...settings, ...(isPrivate && { public: false }), rolloutHash: rolloutHash === 'auto' ? null : rolloutHash };
}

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
    const { timeZone, rolloutHash, warnings = [], reach = [], omittedReach = 0 } = settings;
    const facts = [access, timeZone, ...(rolloutHash ? [`${rolloutHash} rollouts`] : [])].join(', ');
    session.warn(warnings);
    session.show({ name, ...settings }, () => [
      ...reachLines({ reach, omittedReach }),
      `${verb} the set ${name} (${facts}).`,
    ]);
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
    .addOption(hashOption())
    .action(async (channelSet: string, settings: Settings) => {
      const body = { channelSet, ...toBody(settings) };
      show('Created', await session.api.send('POST', '/set', { body, expect: 'channelSet' }));
    });

  sets
    .command('update <name>')
    .description('make a set public or private, or change its time zone or the hash of its new rollouts')
    .addOption(new Option('--public', 'answer lookups without a key').conflicts('private'))
    .option('--private', 'answer only keys and aliases')
    .option('--time-zone <zone>', 'the zone of times that name none')
    .addOption(hashOption())
    .option('--dry-run', 'show what would change for users, and change nothing')
    .action(async (name: string, { dryRun, ...settings }: Settings & { dryRun?: boolean }) => {
      if (Object.keys(settings).length === 0)
        throw new Failure('Give --public, --private, --time-zone or --rollout-hash.');
      const request = { body: toBody(settings), query: { dryRun }, expect: 'channelSet' };
      show(dryRun ? 'Would update' : 'Updated', await session.api.send('PATCH', path`/set/${name}`, request));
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
