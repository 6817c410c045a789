import type { AliasView } from '../access/views.ts';
import { quote } from '../refusal.ts';
import { path } from './api.ts';
import { examples, instant, type Pair, pairs } from './arguments.ts';
import { Failure } from './failure.ts';
import { expiryText } from './keys.ts';
import type { Session } from './session.ts';
import { table } from './terminal.ts';

export function addAliases(session: Session): void {
  const aliases = session.program
    .command('aliases')
    .description('share read-only links to a set')
    .addHelpText('after', examples('aliases create --expires 7d --pin new_admin_ui=on', 'aliases remove preview'));

  aliases
    .command('list', { isDefault: true })
    .description("list the set's aliases, expired ones too")
    .action(async () => {
      const answer = await session.api.send<{ aliases: AliasView[] }>('GET', '/api/admin/aliases', {
        expect: 'aliases',
      });
      const rows = answer.aliases.map((alias) => {
        const pins = Object.entries(alias.overrides).map(([flag, on]) => `${flag}=${on ? 'on' : 'off'}`);
        return [alias.alias_id, expiryText(alias), pins.join(', '), alias.url];
      });
      session.show(answer.aliases, () => table(['ALIAS', 'EXPIRES', 'PINS', 'LINK'], rows, 'The set has no aliases.'));
    });

  aliases
    .command('create')
    .description('create an alias, and print its link')
    .argument('[name]', 'by default, one that nobody can guess')
    .option('--expires <time>', 'a time with its zone, or a span from now such as 7d', instant)
    .option('--pin <flag=on|off>', 'force a flag for whoever uses the link; may be repeated', pairs('last'))
    .action(async (name: string | undefined, { expires, pin = [] }: { expires?: string; pin?: Pair[] }) => {
      const body = { alias_id: name, expiresAt: expires, overrides: Object.fromEntries(pin.map(pinned)) };
      const route = path`/set/${await session.setName()}/aliases`;
      const alias = await session.api.send<Pick<AliasView, 'alias_id' | 'url'>>('POST', route, { body, expect: 'url' });
      session.show(alias, () => [alias.url]);
    });

  aliases
    .command('remove <name>')
    .description('remove an alias, so that its link stops working')
    .action(async (name: string) => {
      const removed = await session.api.send('DELETE', path`/alias/${name}`, { expect: 'alias_id' });
      session.show(removed, () => [`Removed the alias ${name}.`]);
    });
}

function pinned([flag, state]: Pair): [string, boolean] {
  if (!/^(?:on|off|true|false)$/i.test(state)) throw new Failure(`--pin takes on or off, not ${quote(state)}.`);
  return [flag, /^(?:on|true)$/i.test(state)];
}
