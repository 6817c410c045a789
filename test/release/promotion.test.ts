import { expect, test } from 'vitest';
import { useGuidon } from '../support/guidon.ts';
import { byScript, canary, featuresOf, forSegment, linesOf, on, put, script, segment, storedFlag } from './sets.ts';

const guidon = useGuidon();

async function pair(staged: object, live: object = {}, timeZone = 'UTC') {
  const [source, target] = [await guidon.newSet({ timeZone }), await guidon.newSet()];
  await put(source, staged);
  await put(target, live);
  const diff = (flags?: string[], options?) => target.post('/api/admin/diff', { source: source.name, flags }, options);
  const commit = (preview: string, flags?: string[], options?) =>
    target.post('/api/admin/promote', { source: source.name, flags, preview }, options);
  const promote = async (flags?: string[]) => commit((await diff(flags)).body.preview, flags);
  return { source, target, diff, commit, promote };
}

test('a preview changes nothing, and its promotion is one commit after which the sets agree', async () => {
  const { target, diff, commit } = await pair(
    { features: [on('a', canary(50)), on('b')], segments: [segment(1, 'unused', 'x')] },
    { features: [on('a', canary(5)), on('own')] },
  );
  const { body: preview } = await diff();
  expect(preview).toMatchObject({ revision: 1, sourceRevision: 1, committed: false, onlyInTarget: ['own'] });
  expect(linesOf(preview)).toEqual(
    expect.arrayContaining([
      'strategies[0].parameters.percentage: 5 → 50',
      'create flag "b"',
      'create segment "unused"',
    ]),
  );
  expect((await commit(preview.preview)).body).toMatchObject({
    revision: 2,
    committed: true,
    changes: preview.changes,
  });
  expect((await diff()).body.changes).toEqual([]);
  expect(await featuresOf(target, 'ada')).toContain('own');
});

test('chosen flags bring what they need and nothing else, with segments matched by name', async () => {
  const { target, diff, promote } = await pair(
    {
      features: [
        { ...forSegment('a', 1, 2), tags: [{ type: 'team', value: 'web' }] },
        byScript('s', 'check'),
        forSegment('unchosen', 3),
      ],
      segments: [segment(1, 'beta', 'ada', 'eve'), segment(2, 'new', 'ada'), segment(3, 'other', 'x')],
      scripts: [script('check', '1'), script('unused', '2')],
      tagTypes: [{ name: 'team' }, { name: 'unused' }],
    },
    { features: [forSegment('own', 1)], segments: [segment(1, 'staff', 'bob'), segment(2, 'beta', 'ada', 'eve')] },
  );
  const { body } = await promote(['a', 's']);
  expect(body.changes.map(({ name }) => name)).toEqual(['a', 's', 'new', 'check', 'team']);
  expect(body.affected).toEqual([]);
  expect(await featuresOf(target, 'ada')).toEqual(['a']);
  expect(await featuresOf(target, 'eve')).toEqual([]);
  expect(await featuresOf(target, 'bob')).toEqual(['own']);
  expect((await diff(['a', 's'])).body.changes).toEqual([]);
});

test('the preview names other flags of the target that a segment or script changes', async () => {
  const features = [forSegment('a', 1), byScript('s', 'check')];
  const { diff } = await pair(
    { features, segments: [segment(1, 'beta', 'ada')], scripts: [script('check', '1')] },
    {
      features: [forSegment('x', 7), byScript('y', 'check'), on('z')],
      segments: [segment(7, 'beta', 'bob')],
      scripts: [script('check', '2')],
    },
  );
  expect((await diff(['a', 's'])).body).toMatchObject({
    affected: ['x', 'y'],
    warnings: [
      'The segment "beta" changes for other flags too: "x".',
      'The script "check" changes for other flags too: "y".',
    ],
  });
});

test('a missing parent comes along, and one that differs stays, each with a warning', async () => {
  const child = { ...on('child'), dependencies: [{ feature: 'missing' }, { feature: 'differs' }] };
  const { promote } = await pair(
    { features: [child, on('missing'), on('differs')] },
    { features: [{ name: 'differs' }] },
  );
  const { body } = await promote(['child']);
  expect(body.changes.map(({ name }) => name)).toEqual(['child', 'missing']);
  expect(body.warnings).toEqual([
    expect.stringMatching(/"missing".*promoted too/),
    expect.stringMatching(/"differs".*stays/),
  ]);
});

test('a parent that the target still needs is not archived', async () => {
  const { promote } = await pair(
    { features: [{ name: 'parent', archived: true }] },
    { features: [on('parent'), { name: 'child', dependencies: [{ feature: 'parent' }] }] },
  );
  expect(await promote()).toMatchObject({ status: 409, body: { code: 'flag_in_use' } });
});

test("a segment id that means nothing in the source does not come to mean the target's", async () => {
  const { source, target, promote } = await pair({}, { segments: [segment(7, 'staff', 'bob')] });
  await source.seed([forSegment('a', 7)]);
  expect((await promote()).body.warnings).toEqual([expect.stringContaining('does not exist')]);
  expect(await featuresOf(target, 'bob')).toEqual([]);
});

test("office hours keep the source's time zone", async () => {
  const hours = on('a', { name: 'hourRange', parameters: { start: '9:00', end: '17:00' } });
  const { target, diff, promote } = await pair({ features: [hours] }, {}, 'Asia/Tokyo');
  expect((await promote()).body.warnings).toEqual([expect.stringContaining('Asia/Tokyo')]);
  expect(await featuresOf(target, 'ada', '2031-01-01T01:00:00Z')).toEqual(['a']);
  expect(await featuresOf(target, 'ada', '2031-01-01T12:00:00Z')).toEqual([]);
  expect((await diff()).body).toMatchObject({ changes: [], warnings: [] });
});

test.each(['source', 'target'])(
  "a draft made before someone else's edit of the %s is 409, and the edit stays",
  async (side) => {
    const sets = await pair({ features: [on('a', canary(50))] }, { features: [on('a', canary(5))] });
    const { preview } = (await sets.diff()).body;
    await put(sets[side], { features: [on('a', canary(7))] });
    const { status, body } = await sets.commit(preview);
    expect([status, body.message]).toEqual([409, expect.stringContaining(`The ${side} has changed`)]);
    expect((await storedFlag(sets.target, 'a')).strategies).toMatchObject([canary(side === 'target' ? 7 : 5)]);
  },
);

test('a source that was removed and made again is a change too', async () => {
  const { source, diff, commit } = await pair({ features: [on('a')] });
  const { preview } = (await diff()).body;
  await guidon.delete(`/set/${source.name}`, { headers: { 'if-match': '1' } });
  await guidon.post('/set', { channelSet: source.name });
  expect((await put(source, { features: [on('b')] })).revision).toBe(1);
  expect((await commit(preview)).status).toBe(409);
});

test('the key must read the source and write the target', async () => {
  const { source, target, diff, commit } = await pair({ features: [on('a')] });
  const reader = { key: await guidon.newKey('read', [source.name, target.name]) };
  const { preview } = (await diff(undefined, reader)).body;
  expect((await commit(preview, undefined, reader)).status).toBe(403);
  for (const key of [await target.newKey('write'), await source.newKey('write')]) {
    expect((await diff(undefined, { key })).status).toBe(404);
    expect((await commit(preview, undefined, { key })).status).toBe(404);
  }
  expect((await target.stored()).revision).toBe(0);
});

test('a promotion without a preview, of an unknown flag or onto itself is refused', async () => {
  const { source, target, diff, commit } = await pair({ features: [on('a')] });
  expect((await target.post('/api/admin/promote', { source: source.name })).status).toBe(400);
  expect((await commit('latest')).status).toBe(400);
  expect((await diff(['b'])).body.code).toBe('flag_not_found');
  expect((await target.post('/api/admin/diff', { source: target.name })).body.code).toBe('same_set');
});
