import { quote } from '../refusal.ts';
import type { StoreCheck } from '../store/check-store.ts';
import type { Session } from './session.ts';
import { counted } from './terminal.ts';

/** `guidon doctor --store`: has the server read all that it stores for the key's sets, page by page. */
export async function doctorStore(session: Session, { exitCode }: { exitCode?: boolean }): Promise<void> {
  const total: StoreCheck = { logs: 0, items: 0, problems: [] };
  let from: string | undefined;
  do {
    const page = await session.api.send<StoreCheck>('GET', '/api/admin/store/check', {
      query: { from },
      expect: 'problems',
    });
    total.logs += page.logs;
    total.items += page.items;
    total.problems.push(...page.problems);
    from = page.next;
  } while (from !== undefined);

  const { logs, items, problems } = total;
  const found = problems.length === 0 ? 'Nothing is damaged.' : `Found ${counted(problems.length, 'problem')}.`;
  session.show(total, () => [
    ...problems.flatMap(({ set, message, remedy }) => [
      `${set === undefined ? 'The catalog' : `The set ${quote(set)}`}: ${message}`,
      `  ${remedy}`,
    ]),
    `Read ${counted(items, 'item')} in ${counted(logs, 'log')}. ${found}`,
  ]);
  session.answerNoIf(exitCode && problems.length > 0);
}
