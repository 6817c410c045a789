import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { useGuidon } from '../support/guidon.ts';
import { byScript, canary, exported, featuresOf, forSegment, linesOf, on, put, script, segment } from './sets.ts';

const guidon = useGuidon();

describe('history', () => {
  test('says who changed which field and when, newest first', async () => {
    const set = await guidon.newSet();
    await put(set, { features: [{ name: 'a', description: 'Old', strategies: [canary(5)] }] });
    const { body: key } = await guidon.post('/api/admin/keys', { name: 'ada', role: 'write' });
    guidon.time.now = Date.parse('2031-05-06T07:08:09Z');
    await set.put('/api/admin/features/a/rollout', { percentage: 25 }, { key: key.secret });
    guidon.time.now = undefined;

    const { entries, next } = (await set.get('/api/admin/history')).body;
    expect(next).toBeUndefined();
    expect(entries[0]).toMatchObject({ revision: 2, actor: 'ada', at: '2031-05-06T07:08:09.000Z' });
    expect(entries.map(linesOf)).toEqual([
      ['update flag "a"', 'enabled: false → true', 'strategies[0].parameters.percentage: 5 → 25'],
      [
        'create flag "a"',
        'description: "Old"',
        'enabled: false',
        'strategies[0]: added {name: "canary", parameters: {percentage: 5}}',
      ],
    ]);
  });

  test('pages through a set and through one flag without a gap', async () => {
    const set = await guidon.newSet();
    for (let n = 1; n <= 7; n++) await put(set, { features: [on(n % 2 ? '__proto__' : 'b', canary(n))] });
    const walk = async (query: string, from = '') => {
      const { entries, next } = (await set.get(`/api/admin/history?limit=3&${query}&from=${from}`)).body;
      return [...entries.map(({ revision }) => revision), ...(next ? await walk(query, next) : [])];
    };
    expect(await walk('')).toEqual([7, 6, 5, 4, 3, 2, 1]);
    expect(await walk('flag=__proto__')).toEqual([7, 5, 3, 1]);
    expect(await walk('flag=never')).toEqual([]);
  });

  test('keeps a page small after an import of nearly 4 MB, and counts what it cut', async () => {
    const flags = Array.from({ length: 9000 }, (_, n) => ({ name: `flag-${n}`, description: '"'.repeat(70) }));
    const set = await guidon.newSet({ flags });
    const { text, body } = await set.get('/api/admin/history');
    const [{ changes, omittedChanges }] = body.entries;
    expect(text.length).toBeLessThan(150_000);
    expect(changes.length + omittedChanges).toBe(9000);
    expect(changes.at(-1)).toMatchObject({ differences: [], omittedDifferences: 3 });
    const one = (await set.get('/api/admin/history?flag=flag-8999')).body.entries[0];
    expect(one.changes).toMatchObject([{ name: 'flag-8999', omittedDifferences: 0 }]);

    const undone = await set.post('/api/admin/restore?dryRun=true', { revision: 0 });
    expect(undone.body.changes).toHaveLength(9000);
    expect(JSON.stringify(undone.text).length).toBeLessThan(4_000_000);
  }, 30_000);
});

describe('restore', () => {
  const name = fc.constantFrom('a', 'b', 'c', '__proto__');
  const word = fc.constantFrom('x', 'y', 'z');
  const edit = fc.record({
    prune: fc.boolean(),
    flags: fc.uniqueArray(fc.record({ name, enabled: fc.boolean(), description: fc.string(), share: fc.nat(100) }), {
      selector: (flag) => flag.name,
    }),
    segments: fc.uniqueArray(fc.tuple(word, word), { selector: ([key]) => key }),
    scripts: fc.uniqueArray(fc.tuple(word, fc.nat(9)), { selector: ([key]) => key }),
  });

  test("gives exactly a revision's flags, segments and scripts after any edits, as one new commit", async () => {
    const edits = fc.array(edit, { minLength: 1, maxLength: 20, size: 'max' });
    const property = fc.asyncProperty(edits, fc.nat(), async (steps, choice) => {
      const set = await guidon.newSet();
      const states = [await exported(set)];
      for (const { prune, flags, segments, scripts } of steps) {
        const document = {
          segments: segments.map(([key, user], index) => segment(index + 1, key, user)),
          scripts: scripts.map(([key, n]) => script(key, `const n = ${n};`)),
          features: flags.map(({ share, ...flag }) => ({
            ...flag,
            strategies: [{ ...canary(share), segments: share < 30 && segments.length > 0 ? [1] : [] }],
          })),
        };
        const { revision } = await put(set, document, `?prune=${prune}`);
        states[revision] = await exported(set);
      }
      const revision = choice % states.length;
      const { body } = await set.post('/api/admin/restore', { revision });
      expect(await exported(set)).toEqual(states[revision]);
      expect(body.revision).toBe(states.length - (body.committed ? 0 : 1));
    });
    await fc.assert(property, { seed: 5, numRuns: 20 });
  }, 60_000);

  test('of one flag brings back its segment and script, and leaves the other flags', async () => {
    const set = await guidon.newSet();
    const both = on('a', { name: 'default', segments: [1] }, byScript('a', 's').strategies[0]);
    await put(set, { features: [both], segments: [segment(1, 'beta', 'ada')], scripts: [script('s', '1')] });
    await put(set, { features: [{ name: 'a' }] }, '?prune=true');
    await put(set, { features: [forSegment('b', 1)], segments: [segment(1, 'staff', 'bob')] });

    const { body } = await set.post('/api/admin/restore', { revision: 1, flag: 'a' });
    expect(body.warnings).toEqual([
      'The segment "beta" had been removed, and is restored with the flag.',
      'The script "s" had been removed, and is restored with the flag.',
      expect.stringContaining("no longer be run by Unleash's server SDKs"),
    ]);
    expect(await featuresOf(set, 'ada')).toEqual(['a']);
    expect(await featuresOf(set, 'bob')).toEqual(['b']);
  });

  test('of one flag leaves a segment that was edited or renamed since', async () => {
    const set = await guidon.newSet();
    await put(set, { features: [forSegment('a', 1, 2)], segments: [segment(1, 'one', 'x'), segment(2, 'two', 'y')] });
    await put(set, { features: [{ name: 'a' }], segments: [segment(1, 'one', 'y')] });
    await set.edit(({ segments }) => segments.set('2', { ...segments.get('2'), name: 'renamed' }));
    const { body } = await set.post('/api/admin/restore', { revision: 1, flag: 'a' });
    expect(body.changes.map(({ name }) => name)).toEqual(['a']);
    expect(body.warnings).toEqual([expect.stringContaining('The segment "one" has changed since')]);
    expect(await featuresOf(set, 'y')).toEqual(['a']);
  });

  test('to before a flag existed removes it, unless another depends on it', async () => {
    const set = await guidon.newSet({
      flags: [on('parent'), { name: 'child', dependencies: [{ feature: 'parent' }] }],
    });
    const refused = await set.post('/api/admin/restore', { revision: 0, flag: 'parent' });
    expect(refused).toMatchObject({ status: 409, body: { message: expect.stringContaining('"child"') } });
    const removed = await set.post('/api/admin/restore', { revision: 0, flag: 'child' });
    expect(removed.body.changes).toMatchObject([{ name: 'child', action: 'remove' }]);
  });

  test('keeps a rule that cannot be evaluated, with a warning', async () => {
    const set = await guidon.newSet({ flags: [on('a', canary(400))] });
    await put(set, { features: [on('a')] });
    const { body } = await set.post('/api/admin/restore', { revision: 1 });
    expect(body).toMatchObject({
      committed: true,
      warnings: expect.arrayContaining([expect.stringContaining('from 0 to 100')]),
    });
  });

  test('commits nothing in a dry run, for a misspelt one, or for what does not exist', async () => {
    const set = await guidon.newSet({ flags: [on('a')] });
    const dry = await set.post('/api/admin/restore?dryRun=true', { revision: 0 });
    expect(dry.body).toMatchObject({ revision: 1, committed: false, changes: [{ action: 'remove' }] });
    expect((await set.post('/api/admin/restore?dryrun=true', { revision: 0 })).status).toBe(400);
    expect((await set.post('/api/admin/restore', { revision: 0, dryRun: true })).status).toBe(400);
    expect((await set.post('/api/admin/restore', { revision: 2 })).body.code).toBe('revision_not_found');
    expect((await set.post('/api/admin/restore', { revision: 1, flag: 'b' })).body.code).toBe('flag_not_found');
    expect((await set.stored()).revision).toBe(1);
  });
});
