import { describe, expect, test } from 'vitest';
import { parse } from 'yaml';
import { flagSchema } from '../../lib/model/schemas.ts';
import { among, canary, exported, featuresOf, forSegment, on, segment } from '../release/sets.ts';
import { useGuidon } from '../support/guidon.ts';
import { many } from './large-files.ts';
import { APPLY, codesOf, EVERY_WAY, setWith } from './ways.ts';

const guidon = useGuidon({ demo: false });
const json = (document: object) => JSON.stringify({ guidon: 1, ...document }, null, 1);
const flagWith = (...lines: string[]) => `guidon: 1\nfeatures:\n  - name: a\n    ${lines.join('\n    ')}\n`;

const LOOSE = json({
  $schema: './guidon.schema.json',
  features: [
    { name: 7, enabled: 'yes', variants: [{ name: 'a' }, { name: 'b', weight: '400' }, { name: true }] },
    { name: 'copied', id: 3, portable: false, portableReason: 'a script', lastSeenAt: null, description: null },
    { name: 'legacy', strategy: 'userWithId', parameters: { userIds: 'ada' }, tags: [{ value: 'x', color: 'red' }] },
    { name: 'old', archivedAt: '2020-01-01T00:00:00Z', expiresAt: '2030-01-31 09:00+0100' },
    {
      name: 'rules',
      strategies: [{ id: 'x', strategyName: 'flexibleRollout', parameters: { rollout: 5 }, segments: ['4'] }],
    },
  ],
  segments: [{ id: '4', constraints: among('ada'), createdBy: 'ada' }],
});

describe.each(EVERY_WAY)('%s', (_, send) => {
  test('reads a document that was written loosely, or pieced together from answers', async () => {
    const set = await setWith(guidon);
    expect(await send(set, LOOSE)).toMatchObject({ refused: false });
    const variants = [
      { name: 'a', weight: 300 },
      { name: 'b', weight: 400 },
      { name: 'true', weight: 300 },
    ];
    const features = [
      { name: '7', enabled: true, variants },
      { name: 'copied' },
      {
        name: 'legacy',
        strategies: [{ name: 'userWithId', parameters: { userIds: 'ada' } }],
        tags: [{ type: 'simple', value: 'x' }],
      },
      { name: 'old', archived: true, expiresAt: '2030-01-31T09:00:00+01:00' },
      { name: 'rules', strategies: [{ name: 'flexibleRollout', parameters: { rollout: 5 }, segments: [4] }] },
    ];
    const { features: stored, segments } = await exported(set);
    expect(stored).toEqual(features.map((flag) => flagSchema.parse(flag)));
    expect(segments).toEqual([{ ...segment(4, 'segment-4', 'ada'), description: '' }]);
  });

  test('warns of a blank field with its line, and says who gets the flag', async () => {
    const set = await setWith(guidon, { features: [on('a', { name: 'default', constraints: among('ada') })] });
    const answer = await send(set, flagWith('enabled: true', 'strategies:', '  - name: default', '    constraints:'));
    expect(answer.warnings).toEqual([
      expect.stringMatching(/^Line 7: Flag "a", strategies\[0\].constraints: this is blank/),
      expect.stringMatching(/^Line 6: Flag "a" .*goes to everybody/),
    ]);
    expect(answer).toMatchObject({
      findings: [
        { code: 'blank_field', subject: { kind: 'flag', name: 'a' }, path: 'strategies[0].constraints' },
        { code: 'targeting_lost' },
      ],
      reach: [{ name: 'a', widens: true, before: { share: 0 }, after: { share: 100 } }],
      omittedReach: 0,
    });
  });

  test.each([
    ['{name: canary, parameters: {percentage: 0.07}}', 'parameters.percentage'],
    ['{name: flexibleRollout, parameters: {rollout: 0.5, groupId: a}}', 'parameters.rollout'],
    ['{name: userWithId, parameters: {userIds: ada bob}}', 'parameters.userIds'],
    ['{name: default, constraints: [{contextName: c, operator: NOT_IN, values: ["FR,DE"]}]}', 'constraints[0].values'],
    ['{name: userWithId, parameters: {userIds: }}', 'parameters.userIds'],
  ])('warns once of %s, with its line', async (strategy, path) => {
    const { warnings } = await send(await setWith(guidon), flagWith('strategies:', `  - ${strategy}`));
    expect(warnings).toEqual([expect.stringContaining(`Line 5: Flag "a", strategies[0].${path}`)]);
  });

  test('gives a flag to nobody for a blank list of values, and says so once', async () => {
    const set = await setWith(guidon);
    const strategy = '{name: default, constraints: [{contextName: userId, operator: NOT_IN, values: }]}';
    const { message, warnings = [message] } = await send(
      set,
      flagWith('enabled: true', 'strategies:', `  - ${strategy}`),
    );
    expect(warnings).toEqual([expect.stringContaining('Line 6: Flag "a", strategies[0].constraints[0].values')]);
    expect(await featuresOf(set, 'ada')).toEqual([]);
  });

  test('stores an archived flag off, and leaves one alone that is already stored on', async () => {
    const set = await setWith(guidon);
    await set.seed([{ name: 'stored', enabled: true, archived: true }]);
    const features = ['new', 'stored'].map((name) => ({ name, enabled: true, archived: true }));
    expect((await send(set, json({ features }))).findings).toMatchObject([
      { code: 'archived_but_enabled', subject: { name: 'new' } },
    ]);
    expect((await exported(set)).features).toMatchObject([{ enabled: false }, { enabled: true }]);
    await set.post('/api/admin/archive/revive/new');
    expect(await featuresOf(set, 'ada')).toEqual([]);
  });

  test('matches segments by name, and does not empty one that comes without rules', async () => {
    const set = await setWith(guidon, {
      segments: [{ ...segment(1, 'staff', 'ada'), description: 'Old' }, segment(2, 'other', 'eve')],
    });
    const features = [forSegment('a', 5), forSegment('b', 2)];
    const answer = await send(set, json({ features, segments: [{ id: 5, name: 'staff' }, segment(2, 'beta', 'bob')] }));
    expect(codesOf(answer)).toEqual(['rules_kept', 'segment_renumbered']);
    expect(await Promise.all(['ada', 'bob', 'eve'].map((user) => featuresOf(set, user)))).toEqual([['a'], ['b'], []]);
    expect((await exported(set)).segments[0].description).toBe('');
  });

  test('when strict, commits nothing for a warning, whether the file or the edit shows it', async () => {
    const set = await setWith(guidon, { features: [on('a', { name: 'default', constraints: among('ada') })] });
    for (const [line, cause] of [
      ['variants:', /Line 4: .*blank/],
      ['enabled: true', /Line 3: .*goes to everybody/],
    ]) {
      expect(await send(set, flagWith(line), true)).toMatchObject({
        refused: true,
        message: expect.stringMatching(cause),
      });
    }
    expect(await set.revision()).toBe(1);
  });

  test('when strict, commits a file that has only notes', async () => {
    const set = await setWith(guidon, { segments: [segment(1, 'staff', 'ada')] });
    const answer = await send(set, json({ segments: [segment(1, 'beta', 'bob')] }), true);
    expect([answer.revision, codesOf(answer)]).toEqual([2, ['segment_renumbered']]);
  });

  test.each([
    [flagWith('enabled: maybe'), /Line 4: features\[0\].enabled must be true or false/],
    [`${flagWith('stale: no')}  - name: a\n`, /Line 5: features\[1\]: "a" is already at features\[0\]/],
    [flagWith('stale: no', `description: ${'x'.repeat(300_000)}`), /Line 3: The flag "a" .* 256 KB/],
  ])('refuses a bad document with its line (%#)', async (text, cause) => {
    const set = await setWith(guidon);
    expect(await send(set, text)).toMatchObject({ refused: true, message: expect.stringMatching(cause) });
  });
});

test.each([
  `guidon: 1\nfeatures:\n${many(10_001, (index) => `  - name: f${index}\n    tags:\n    - {value: a}`, '\n')}\ntags:\n  - {value: a}`,
  `{"features": {${many(10_001, (index) => `"f${index}": {}`)}}}`,
])('the command counts the flags of a file before it reads them (%#)', async (input) => {
  expect((await (await setWith(guidon)).cli('import -', { input })).stderr).toContain('The file has 10001 flags');
});

test('a refusal names its subject and path', async () => {
  const set = await setWith(guidon);
  for (const strategy of [canary(400), { ...canary(4), disabled: 'maybe' }]) {
    const { body } = await set.post(APPLY, json({ features: [on('a', strategy)] }));
    expect(body).toMatchObject({
      subject: { kind: 'flag', name: 'a' },
      path: expect.stringMatching(/^strategies\[0\]\./),
    });
  }
});

describe('a ramp', () => {
  const steps = [
    { percentage: 25, at: '2090-01-31T09:00:00+01:00' },
    { percentage: 100, at: '2090-02-01T09:00:00Z' },
  ];
  const ramped = on('a', { ...canary(5), ramp: { steps } });

  test('is exported in the short form, and neither form plans a change', async () => {
    const set = await setWith(guidon, { features: [ramped] });
    const short = (await set.cli('export')).stdout;
    const long = (await set.get('/api/admin/state/export')).text;
    expect(parse(short).features).toEqual([ramped]);
    expect(JSON.parse(long).features[0].strategies).toHaveLength(3);
    for (const input of [short, long]) {
      expect(await set.cli('apply - --dry-run --strict', { input })).toMatchObject({ code: 0, stderr: '' });
    }
  });

  test('is the same to a promotion in whichever form each set was given it', async () => {
    const child = { ...on('child'), dependencies: [{ feature: 'a' }] };
    const source = await setWith(guidon, { features: [ramped, child] });
    const target = await setWith(guidon, (await source.get('/api/admin/state/export')).body);
    for (const flags of [undefined, ['child']]) {
      const { body } = await target.post('/api/admin/diff', { source: source.name, flags });
      expect(body).toMatchObject({ changes: [], warnings: [] });
    }
  });
});

test('promotions and restores give each warning a code and a subject, and store an archived flag off', async () => {
  const child = { ...forSegment('child', 1), dependencies: [{ feature: 'parent' }] };
  const source = await setWith(guidon, { features: [child, on('parent')], segments: [segment(1, 'staff', 'ada')] });
  await source.seed([{ name: 'gone', enabled: true, archived: true }]);
  const target = await setWith(guidon, { features: [forSegment('own', 1)], segments: [segment(1, 'staff', 'bob')] });
  const request = { source: source.name, flags: ['child', 'gone'] };
  const { preview } = (await target.post('/api/admin/diff', request)).body;
  expect((await target.post('/api/admin/promote', { ...request, preview })).body.findings).toMatchObject([
    { code: 'parent_promoted', subject: { kind: 'flag', name: 'child' }, path: 'dependencies' },
    { code: 'shared_changes', subject: { kind: 'segment', name: 'staff' } },
  ]);
  expect(await target.flag('gone')).toMatchObject({ archived: true, enabled: false });

  const restore = async (body) => (await target.post('/api/admin/restore?dryRun=true', { revision: 1, ...body })).body;
  expect((await restore({ flag: 'own' })).findings).toMatchObject([
    { code: 'shared_kept', subject: { name: 'staff' } },
  ]);
  expect(codesOf(await restore({}))).toEqual(['flags_removed']);
  expect(await restore({ flag: 'parent' })).toMatchObject({ code: 'flag_in_use', subject: { name: 'child' } });
});
