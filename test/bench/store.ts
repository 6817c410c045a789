import assert from 'node:assert/strict';
import { systemActor } from '../../lib/store/log.ts';
import { Store } from '../../lib/store/store.ts';
import { dynamoClient, Table } from '../../lib/store/table.ts';
import { recordedContent } from './engine.ts';
import { type Figure, inTurns, millisecondsOf, shown } from './figures.ts';
import { recordedFlags, request, startSharedGuidon } from './servers.ts';

const author = { by: systemActor('bench'), action: 'bench' };
const ratio = (measure, [small, large], atMost): Figure => {
  return { measure, detail: `${shown(large)} ms against ${shown(small)} ms`, value: large / small, unit: '×', atMost };
};

export async function* storeFigures(): AsyncGenerator<Figure> {
  const guidon = await startSharedGuidon();
  const table = new Table(dynamoClient(guidon.endpoint), 'guidon');
  const writer = new Store(table);
  const fill = (id, content) =>
    writer
      .set(id)
      .write({ ...author, edit: (draft) => content.flags.forEach((flag) => void draft.flags.set(flag.name, flag)) });
  const coldRead = (id, flags) => () =>
    millisecondsOf(async () => assert.equal((await new Store(table).set(id).log.load()).content.flags.size, flags));

  await fill('long', recordedContent(500));
  let revision = 1;
  // 10,000 falls on a checkpoint, which is the best case. 10,015 is the worst: the next commit would bring one.
  for (const commits of [10_000, 10_015]) {
    for (; revision < commits; revision++) {
      const name = `flag-${String(revision % 500).padStart(4, '0')}`;
      const edit = ({ flags }) => void flags.set(name, { ...flags.get(name), enabled: !flags.get(name).enabled });
      await writer.set('long').write({ ...author, edit });
    }
    await fill(`short-${commits}`, (await writer.set('long').log.load()).content);
    const times = await inTurns(101, coldRead(`short-${commits}`, 500), coldRead('long', 500));
    yield ratio(`cold read after ${commits.toLocaleString('en')} commits, against one`, times, 1.5);
  }

  const sizes = [500, 5000];
  for (const size of sizes) await guidon.addSet(`size-${size}`, recordedFlags(size));
  let users = 0;
  const timed = (path, method) =>
    sizes.map(
      (size) => () =>
        millisecondsOf(() => request(guidon.url + path(), { method, headers: { 'x-feature-set': `size-${size}` } })),
    );
  const lookups = timed(() => `/api/frontend?userId=${users++}`, 'GET');
  yield ratio('5,000 flags against 500: lookup', await inTurns(501, ...lookups), 12);
  yield ratio(
    '5,000 flags against 500: toggle',
    await inTurns(101, ...timed(() => '/api/admin/features/flag-0001/toggle', 'POST')),
    12,
  );

  for (const size of sizes) await fill(`cold-${size}`, recordedContent(size));
  yield ratio(
    '5,000 flags against 500: cold read',
    await inTurns(51, ...sizes.map((size) => coldRead(`cold-${size}`, size))),
    12,
  );
}
