import { expect } from 'vitest';
import { allRoutes } from '../../lambdas/routes.ts';
import { examplesFor, send, succeeds } from './examples.ts';

const reads = allRoutes.filter(
  (route) => route.aboutSet && !route.writes && !/^(register|report)/.test(route.operation),
);

/** Asks every route that reads a set for all that it will give, or for `flag`. Gives the longest answer's size. */
export async function expectEveryReadToAnswer(set, flag: string) {
  const examples = examplesFor(set);
  let longest = 0;
  for (const route of reads) {
    const example = [examples[route.operation]].flat().at(-1);
    const isOfOneFlag = /(features|events|usage|flags)\/\{/.test(route.path);
    const name = encodeURIComponent(flag);
    const answer = await send(set, route, {
      params: isOfOneFlag ? { name, id: name, key: name } : example.params,
      query: route.query?.shape.pageSize ? { pageSize: '10000' } : undefined,
      body: { explainVerdicts: {}, diffSets: { source: set.source } }[route.operation] ?? example.body,
    });
    // What an example names may be gone or taken by now. A list of everything has no such excuse.
    const namesSomething = /\{(?!set_id|alias_id)|validate/.test(route.path);
    const allowed = namesSomething ? [200, 204, 400, 403, 404, 409] : [200];
    expect(allowed, `${route.operation}: ${answer.text.slice(0, 300)}`).toContain(answer.status);
    longest = Math.max(longest, Buffer.byteLength(JSON.stringify(answer.text)));
  }
  return longest;
}

export async function expectExportToImport(guidon, set) {
  const exported = await succeeds(set.get('/api/admin/state/export'));
  const copy = await guidon.newSet();
  await succeeds(copy.post('/api/admin/state/import', exported.text));
  const again = await copy.get('/api/admin/state/export');
  // A diff of megabytes would take minutes to print.
  if (exported.text.length < 100_000) expect(again.text).toBe(exported.text);
  else expect(again.text === exported.text).toBe(true);
}
