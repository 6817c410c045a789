import { Option } from 'commander';
import { ROLES } from '../access/roles.ts';
import type { KeyView } from '../access/views.ts';
import { path } from './api.ts';
import { examples, instant } from './arguments.ts';
import { Failure } from './failure.ts';
import type { Session } from './session.ts';
import { table } from './terminal.ts';

interface NewKeyOptions {
  role: KeyView['role'];
  sets: string;
  expires?: string;
  secretEnv?: string;
}

export function addKeys(session: Session): void {
  const keys = session.program
    .command('keys')
    .description('list, create and revoke keys')
    .addHelpText('after', examples("keys create ci --role write --sets 'staging,PROD-*'", 'keys revoke ci'));

  keys
    .command('list', { isDefault: true })
    .description('list the keys that reach no further than your own')
    .action(async () => {
      const answer = await session.api.send<{ keys: KeyView[] }>('GET', '/api/admin/keys', { expect: 'keys' });
      const rows = answer.keys.map((key) => [key.name, key.role, key.sets.join(', '), expiryText(key)]);
      session.show(answer.keys, () => table(['KEY', 'ROLE', 'SETS', 'EXPIRES'], rows, 'There are no keys.'));
    });

  keys
    .command('create <name>')
    .description('create a key, and print its secret this once')
    .addOption(new Option('--role <role>', 'what it may do').choices(ROLES).makeOptionMandatory())
    .option('--sets <names>', 'the sets that it covers, with commas; * matches anything', '*')
    .option('--expires <time>', 'a time with its zone, or a span from now such as 90d', instant)
    .option('--secret-env <variable>', 'take the secret from this variable, for a token that apps already have')
    .action(async (name: string, { role, sets, expires, secretEnv }: NewKeyOptions) => {
      // Otherwise it would be ignored, and the key would cover every set.
      if (session.program.opts().set !== undefined) throw new Failure("A key's sets are given with --sets, not --set.");
      const secret = secretEnv === undefined ? undefined : session.env[secretEnv];
      if (secretEnv !== undefined && !secret) throw new Failure('The variable that --secret-env names is not set.');
      const body = { name, role, sets: sets.split(',').map((set) => set.trim()), expiresAt: expires, secret };
      const key = await session.api.send<KeyView & { secret: string }>('POST', '/api/admin/keys', {
        body,
        expect: 'secret',
      });
      session.terminal.remark([
        `Created the ${role} key ${name} for ${key.sets.join(', ')}. Its secret is shown only now.`,
      ]);
      session.show(key, () => [key.secret]);
    });

  keys
    .command('revoke <name>')
    .description('revoke a key')
    .action(async (name: string) => {
      const key = await session.api.send('DELETE', path`/api/admin/keys/${name}`, { expect: 'name' });
      session.show(key, () => [`Revoked the key ${name}.`]);
    });
}

export function expiryText({ expiresAt = 'never', expired }: Pick<KeyView, 'expiresAt' | 'expired'>): string {
  return expired ? `${expiresAt} (expired)` : expiresAt;
}
