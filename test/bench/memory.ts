import { existsSync, readFileSync } from 'node:fs';
import { Store } from '../../lib/store/store.ts';
import { dynamoClient, Table } from '../../lib/store/table.ts';
import { plantLargeSets, plantSegmentHistory } from '../store/large-logs.ts';
import { startFaultProxy } from '../support/fault-proxy.ts';
import { type Figure, median, millisecondsOf, shown } from './figures.ts';
import { children, request, startGuidon, startSharedGuidon } from './servers.ts';

const EDITS = 500;

/** Servers with a capped heap, on a table that is in this process. */
export async function* memoryFigures(): AsyncGenerator<Figure> {
  const { endpoint } = await startSharedGuidon();
  const store = new Store(new Table(dynamoClient(endpoint), 'guidon'));
  const proxy = await startFaultProxy(endpoint);

  async function start(megabytes: number) {
    const { url } = await startGuidon(proxy.url, {
      NODE_OPTIONS: `--max-old-space-size=${megabytes}`,
      AWS_LAMBDA_FUNCTION_MEMORY_SIZE: megabytes >= 1024 ? `${megabytes}` : '',
    });
    const status = `/proc/${children.at(-1).pid}/status`;
    return {
      ask: (set: string, path: string, body?: object) =>
        request(url + path, { body, headers: { 'x-feature-set': set } }),
      peak: () =>
        existsSync(status)
          ? `; peak RSS ${shown(/VmHWM:\s*(\d+)/.exec(readFileSync(status, 'utf8'))[1] / 1024)} MB`
          : '',
    };
  }

  for (const [count, megabytes] of [
    [20, 1024],
    [3, 256],
  ]) {
    const sets = await plantLargeSets(store, count, 'flags as teams have them');
    const { ask, peak } = await start(megabytes);
    const rounds = [[], [], [], []];
    for (const [round, times] of rounds.entries()) {
      if (round === 1) proxy.calls.length = 0;
      for (const set of sets) {
        times.push(await millisecondsOf(() => ask(set, `/api/frontend?userId=${round}`)));
        await ask(set, '/api/client/features');
      }
    }
    const [first, ...later] = rounds;
    yield {
      measure: `cold reads after the first round, ${count} sets of 3 MB in ${megabytes} MB`,
      detail: `a lookup ${shown(median(later.flat()))} ms, against ${shown(median(first))} ms cold${peak()}`,
      value: proxy.calls.filter(({ pk }) => pk?.startsWith('checkpoint#set')).length,
      unit: '',
      atMost: 0,
    };
  }

  await plantSegmentHistory(store, 'edited', EDITS);
  const { ask, peak } = await start(256);
  const figure = (what: string, detail: string, value: number): Figure => ({
    measure: `${EDITS} edits of a 1 MB segment in 256 MB: ${what}`,
    detail: detail + peak(),
    value,
    unit: ' ms',
  });
  yield figure('cold read', 'one lookup', await millisecondsOf(() => ask('edited', '/api/frontend')));
  for (const [what, path] of [
    ['history', 'history?limit=100&from='],
    ['events', 'events?limit=1000&before='],
    ['doctor --store', 'store/check?from='],
  ]) {
    const times = [];
    let next = what.startsWith('doctor') ? 'commits.1.edited' : '';
    // Events show each version twice, so all their pages would be a gigabyte.
    while (next !== undefined && (what !== 'events' || times.length < 20)) {
      times.push(
        await millisecondsOf(async () => ({ next } = (await ask('edited', `/api/admin/${path}${next}`)).json())),
      );
    }
    yield figure(what, `the slowest of ${times.length} pages; median ${shown(median(times))} ms`, Math.max(...times));
  }
  const restore = () => ask('edited', '/api/admin/restore', { revision: 251 });
  yield figure('restore', 'to revision 251', await millisecondsOf(restore));
}
