import { expect, test } from 'vitest';
import { useGuidon } from '../support/guidon.ts';
import { canary, exported, featuresOf, forSegment, linesOf, on, put, script, segment, storedFlag } from './sets.ts';

const guidon = useGuidon();
const apply = (set, document: object, options?) => set.post('/api/admin/apply', { guidon: 1, ...document }, options);

test('a dry run gives the plan that the commit then carries out', async () => {
  const set = await guidon.newSet({ flags: [on('a', canary(5))] });
  const document = { features: [on('a', canary(10))] };
  const plan = await put(set, document, '?dryRun=true');
  expect(plan).toMatchObject({ revision: 1, committed: false });
  expect(linesOf(plan)).toEqual(['update flag "a"', 'strategies[0].parameters.percentage: 5 → 10']);
  const { body } = await apply(set, document, { headers: { 'if-match': '1' } });
  expect(body).toEqual({ ...plan, revision: 2, committed: true });
});

test("a draft made before someone else's edit is 409, and the edit stays", async () => {
  const set = await guidon.newSet({ flags: [on('a', canary(5))] });
  const draft = await exported(set);
  await set.put('/api/admin/features/a/rollout', { percentage: 50 });
  expect((await apply(set, draft, { headers: { 'if-match': '"1"' } })).status).toBe(409);
  expect((await storedFlag(set, 'a')).strategies).toMatchObject([canary(50)]);
});

test('what the document lacks is listed, and goes only with prune', async () => {
  const set = await guidon.newSet();
  const segments = [segment(1, 'used', 'x'), segment(2, 'unused', 'x')];
  await put(set, { features: [on('a'), forSegment('b', 1)], segments, scripts: [script('s', '1')] });
  const prunable = [
    { kind: 'flag', name: 'b' },
    { kind: 'segment', name: 'unused' },
    { kind: 'script', name: 's' },
  ];
  const document = { features: [on('a')] };
  expect(await put(set, document)).toMatchObject({ committed: false, prunable });
  expect(await put(set, document, '?prune=true')).toMatchObject({ changes: prunable, prunable: [] });
  expect(await storedFlag(set, 'b')).toMatchObject({ archived: true, enabled: false });
  expect((await put(set, document, '?prune=true')).changes).toEqual([]);
});

test('an export plans no change, even with imported bad rules and two segments of one name', async () => {
  const broken = { name: 'default', constraints: [{ contextName: 'x', operator: 'LIKE' }], segments: [9] };
  const set = await guidon.newSet({
    flags: [on('a', broken, canary(400)), { name: '__proto__', archived: true, dependencies: [{ feature: 'gone' }] }],
  });
  await set.edit(({ segments, scripts, tags, tagTypes }) => {
    for (const id of [1, 2]) segments.set(`${id}`, { id, name: 'twin', description: '', constraints: null });
    scripts.set('s', { ...script('s', 'not ( javascript'), name: '', description: '' });
    tagTypes.set('team', { name: 'team', description: '' });
    tags.set('team/web', { type: 'team', value: 'web' });
  });
  expect(await put(set, await exported(set), '?prune=true')).toMatchObject({ revision: 2, changes: [], warnings: [] });
});

test("a document's segment ids do not overwrite the set's other segments", async () => {
  const set = await guidon.newSet();
  await put(set, { features: [forSegment('own', 1)], segments: [segment(1, 'staff', 'bob')] });
  const document = { features: [forSegment('a', 1)], segments: [segment(1, 'beta', 'ada')] };
  await put(set, document);
  expect([await featuresOf(set, 'ada'), await featuresOf(set, 'bob')]).toEqual([['a'], ['own']]);
  expect((await put(set, document)).changes).toEqual([]);
});

test.each([
  ['features[1]: "a" is already at features[0]', { features: [on('a'), on('a')] }],
  ['segments[1]: "1" is already', { segments: [segment(1, 'x'), segment(1, 'y')] }],
  ['segments[1]: "x" is already', { segments: [segment(1, 'x'), segment(2, 'x')] }],
  ['scripts[1]: "s" is already', { scripts: [script('s', '1'), script('s', '2')] }],
  ['tagTypes[1]: "t" is already', { tagTypes: [{ name: 't' }, { name: 't' }] }],
  ['from 0 to 100', { features: [on('good'), on('bad', canary(400))] }],
  ['enabeld', { features: [{ name: 'a', enabeld: true }] }],
])('a document is refused whole with: %s', async (message, document) => {
  const set = await guidon.newSet();
  expect(await apply(set, document)).toMatchObject({
    status: 400,
    body: { message: expect.stringContaining(message) },
  });
  expect((await set.stored()).revision).toBe(0);
});
