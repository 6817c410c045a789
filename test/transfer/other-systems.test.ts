import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { stringify as toYaml } from 'yaml';
import { setWithCommand } from '../cli/command.ts';
import { exported, on } from '../release/sets.ts';
import { useGuidon } from '../support/guidon.ts';
import { codesOf, EVERY_IMPORT, EVERY_WAY, IMPORT, setWith, WAYS } from './ways.ts';

const guidon = useGuidon({ demo: false });
const json = (value: unknown) => JSON.stringify(value, null, 1);
const rollout = (percentage: string, more = {}) => ({
  name: 'flexibleRollout',
  parameters: { rollout: percentage, ...more },
});
const REAL_EXPORT = readFileSync('test/fixtures/unleash-export.json', 'utf8');

const exportOf = (enabled: boolean, more = {}) =>
  json({
    features: [{ name: 'pay' }],
    featureStrategies: [],
    featureEnvironments: [{ featureName: 'pay', environment: 'production', enabled }],
    ...more,
  });

describe.each(EVERY_IMPORT)("Unleash's files, through %s", (_, send) => {
  test.each([true, false])('an export with no strategies leaves the rules of a flag (enabled: %s)', async (enabled) => {
    const set = await setWith(guidon, { features: [on('pay', rollout('10', { groupId: 'pay' }))] });
    const answer = await send(set, exportOf(enabled));
    expect(answer.warnings).toEqual([expect.stringMatching(/^Line 3: Flag "pay" .*release plans. It keeps the rules/)]);
    expect(await set.flag('pay')).toMatchObject({ enabled, strategies: [rollout('10')] });
  });

  test('a new flag that is enabled with no strategies is warned of', async () => {
    const set = await setWith(guidon);
    expect(await send(set, exportOf(true), true)).toMatchObject({ refused: true });
    expect(codesOf(await send(set, exportOf(false)))).toEqual([]);
    const answer = await send(await setWith(guidon), exportOf(true));
    expect(answer).toMatchObject({
      findings: [{ code: 'no_strategies' }],
      reach: [{ name: 'pay', after: { share: 100 } }],
    });
  });

  test('the YAML export gives what the JSON one does', async () => {
    const [fromJson, fromYaml] = [await setWith(guidon), await setWith(guidon)];
    await WAYS['the import route'](fromJson, REAL_EXPORT);
    expect(await send(fromYaml, toYaml(JSON.parse(REAL_EXPORT)))).toMatchObject({ format: 'unleash-export' });
    expect(await exported(fromYaml)).toEqual(await exported(fromJson));
  });

  test('tags are read in either spelling, however often they are listed, and unused sections fail no strict import', async () => {
    const set = await setWith(guidon);
    const team = { name: 'team', description: 'Who owns it' };
    const featureTags = [
      { featureName: 'pay', type: 'team', value: 'red' },
      { featureName: 'pay', tagType: 'team', tagValue: 'red' },
      { featureName: 'pay', tagType: 'team', tagValue: 7 },
    ];
    const file = exportOf(false, { tagTypes: [team, team], featureTags, contextFields: [{ name: 'plan' }] });
    expect(codesOf(await send(set, file, true))).toEqual(['section_left_out']);
    expect(await exported(set)).toMatchObject({
      tagTypes: [team],
      features: [
        {
          tags: [
            { type: 'team', value: 'red' },
            { type: 'team', value: '7' },
          ],
        },
      ],
    });
  });

  test.each([json, toYaml])('a bare list is read, and only a new rollout gets a group (%#)', async (write) => {
    const set = await setWith(guidon, { features: [on('old', rollout('10'))] });
    await send(set, write([{ id: 1, ...on('new', rollout('50')) }, on('old', rollout('50'))]));
    const groups = (await exported(set)).features.map(({ strategies }) => strategies[0].parameters.groupId);
    expect(groups).toEqual(['new', undefined]);
  });

  test('null clears a field, and one that is left out stays', async () => {
    const set = await setWith(guidon, {
      features: [{ name: 'a', description: 'Kept', expiresAt: '2090-01-01T00:00:00Z' }],
    });
    await send(set, json({ features: [{ name: 'a', expiresAt: null, type: null }] }));
    expect(await set.flag('a')).toMatchObject({ description: 'Kept' });
    expect(await set.flag('a')).not.toHaveProperty('expiresAt');
  });

  test("a warning about a strategy has the line of its row in the export's table", async () => {
    const featureStrategies = [
      { featureName: 'pay', name: 'default', constraints: [{ contextName: 'a', operator: 'LIKE' }] },
    ];
    const file = exportOf(true, { featureStrategies });
    const line = file.split('\n').findIndex((text) => text.includes('LIKE')) + 1;
    expect((await send(await setWith(guidon), file)).warnings).toContainEqual(
      expect.stringMatching(`^Line ${line}: .*"LIKE"`),
    );
  });
});

test('the command prints who has each flag, and names its own option for the environment', async () => {
  const { cli } = await setWith(guidon);
  const featureEnvironments = ['test', 'live'].map((environment) => ({
    featureName: 'pay',
    environment,
    enabled: true,
  }));
  const input = exportOf(true, { featureEnvironments });
  expect((await cli('import -', { input })).stderr).toContain('"test", "live". Choose one with --environment.');
  expect((await cli('import - --environment live', { input })).stdout).toMatch(
    /! "pay" .*nobody → everybody\nCommitted/,
  );
});

describe("Izanami's dates", () => {
  const dated = (releaseDate: string) =>
    json({ id: 'a', enabled: true, activationStrategy: 'RELEASE_DATE', parameters: { releaseDate } });

  test('an upload names the zone that it used, which is no failure when strict', async () => {
    const set = await guidon.newSet({ timeZone: 'Asia/Tokyo' });
    const upload = async (date) =>
      (await set.post('/api/features.ndjson?strict=true&strategy=Replace', dated(date))).body;
    expect(await upload('01/02/2020 09:00')).toMatchObject({
      success: 1,
      warnings: [expect.stringContaining('"a" were read in Asia/Tokyo')],
      findings: [{ code: 'zone_used' }],
      reach: [{ name: 'a', after: { share: 100 } }],
    });
    expect(await upload('2020-02-01T09:00:00Z')).toMatchObject({ success: 1, findings: [] });
  });

  test('so does the command', async () => {
    const { cli } = await setWithCommand(guidon, { timeZone: 'Asia/Tokyo' });
    const answer = await cli('import - --strict', { input: dated('01/02/2030 09:00') });
    expect(answer).toMatchObject({ code: 0, stderr: expect.stringMatching(/^note: Line 1: .*read in Asia\/Tokyo/) });
  });

  test('a strict upload stores nothing if there is a warning', async () => {
    const set = await guidon.newSet({ flags: [{ name: 'a', archived: true }] });
    const file = `{"id": "b", "activationStrategy": "NO_STRATEGY"}\n${dated('01/02/2030 09:00')}`;
    const { body } = await set.post('/api/features.ndjson?strict=true', file);
    expect(body).toMatchObject({ code: 'strict_warnings', message: expect.stringMatching(/^Line 2: /) });
    expect((await set.stored()).revision).toBe(1);
  });
});

const onOff = { on: true, off: false };
const izanami2 = { id: '0a1b', name: 'pay', enabled: true, project: 'shop', conditions: [] };

describe.each([
  ['flagd', json({ flags: { pay: { state: 'ENABLED', variants: onOff, defaultVariant: 'on' } } })],
  ['flagd', toYaml({ flags: [{ key: 'pay', state: 'ENABLED', variants: onOff }] })],
  [
    'LaunchDarkly',
    json({ flags: { pay: { key: 'pay', on: true, variations: [true, false], fallthrough: {} } }, segments: {} }),
  ],
  ['LaunchDarkly', toYaml({ flagValues: { pay: true } })],
  ['LaunchDarkly', json({ items: [{ key: 'pay', name: 'Pay', variations: [{ value: true }] }] })],
  ['Flipt', 'namespace: shop\nflags:\n  - key: pay\n    type: BOOLEAN_FLAG_TYPE\n---\nnamespace: blog\n'],
  ['GO Feature Flag', toYaml({ pay: { variations: onOff, defaultRule: { variation: 'on' } } })],
  ['GO Feature Flag', '[pay.variations]\non = true\n\n[pay.defaultRule]\nvariation = "on"\n'],
  ['AWS AppConfig', json({ version: '1', flags: { pay: { name: 'Pay' } }, values: { pay: { enabled: true } } })],
  [
    'Izanami 2',
    [
      { row: { name: 'shop' }, _type: 'project' },
      { row: izanami2, _type: 'feature' },
    ]
      .map((row) => JSON.stringify(row))
      .join('\n'),
  ],
  ['Izanami 2', json([izanami2])],
])('a file of %s (%#)', (system, text) => {
  test('is refused by that name', async () => {
    const set = await setWithCommand(guidon);
    const answers = await Promise.all(EVERY_WAY.map(([, send]) => send(set, text)));
    if (/^\[?\s*\{/.test(text)) answers.push((await set.post('/api/features.ndjson', text)).body);
    for (const { message } of answers) expect(message).toContain(`: this looks like a file of ${system},`);
    expect(await set.revision()).toBe(0);
  });
});

test('a file that another route reads is named too', async () => {
  const set = await guidon.newSet();
  expect((await set.post(IMPORT, { id: 'a', activationStrategy: 'NO_STRATEGY' })).body.message).toContain("Izanami's");
  expect((await set.post(IMPORT, { features: { a: {} } })).body.message).toContain("Feature Flipper's");
  expect((await set.post('/api/features.ndjson', { features: [] })).body.message).toContain("Unleash's");
});
