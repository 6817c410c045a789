import { readFileSync } from 'node:fs';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { anyFlags, anySegments } from '../../support/arbitrary-flags.ts';
import { useGuidon } from '../../support/guidon.ts';
import { connectSdk } from '../../support/unleash-sdk.ts';

const guidon = useGuidon();
const IMPORT = '/api/admin/state/import';
const EXPORT = '/api/admin/state/export';
const V2 = { headers: { 'Unleash-Client-Spec': '5.2.0' } };
const PRO = [{ contextName: 'plan', operator: 'IN', values: ['pro'] }];

const fixture = (name) => readFileSync(new URL(`../../fixtures/${name}.json`, import.meta.url), 'utf8');
const flagsOf = async (set) => Object.fromEntries((await set.stored()).content.flags);
const warned = (...parts) => expect.arrayContaining(parts.map((part) => expect.stringContaining(part)));

describe("Unleash's files", () => {
  test('500 flags from its client API go in as one commit, and are served back the same', async () => {
    const set = await guidon.newSet();
    const file = fixture('unleash-client-features-500');
    expect(await set.post(IMPORT, file)).toMatchObject({
      status: 202,
      body: { format: 'unleash-features', revision: 1, counts: { features: { created: 500 } }, warnings: [] },
    });
    const sorted = JSON.parse(file).features.sort((a, b) => (a.name < b.name ? -1 : 1));
    expect((await set.get('/api/client/features', V2)).body).toEqual({ version: 2, features: sorted, segments: [] });
  });

  test('its export goes in with a warning for the segment without rules, which matches nobody', async () => {
    const set = await guidon.newSet();
    const { body } = await set.post(IMPORT, fixture('unleash-export'));
    expect(body.warnings).toEqual(warned('"beta" has no rules', '"contextFields"'));
    const flags = await flagsOf(set);
    expect(Object.values(flags).map(({ enabled }) => enabled)).toEqual([true, false, true, false, true]);
    expect(flags.rich).toMatchObject({
      impressionData: true,
      strategies: [{ name: 'flexibleRollout', segments: [1] }],
      tags: [{ type: 'simple', value: 'team-a' }],
      dependencies: [{ feature: 'flag-0000' }],
    });
    expect((await set.get(`/set/${set.name}/features?user_id=1`)).body.features).toEqual(['flag-0000']);
    expect((await connectSdk(guidon.url, set.name)).isEnabled('rich', { userId: '1' })).toBe(false);
  });

  test('a segment is matched by name, and keeps the rules that the export lacks', async () => {
    const set = await guidon.newSet();
    await set.post('/api/admin/segments', { name: 'staff', constraints: [] });
    await set.post('/api/admin/segments', { name: 'beta', constraints: PRO });
    await set.post(`${IMPORT}?drop=true`, fixture('unleash-export'));
    expect((await flagsOf(set)).rich.strategies[0].segments).toEqual([2]);
    expect((await set.get(EXPORT)).body.segments).toEqual([{ id: 2, name: 'beta', description: '', constraints: PRO }]);
  });

  test("a segment whose id is another's here gets a new one", async () => {
    const set = await guidon.newSet();
    await set.post('/api/admin/segments', { name: 'staff', constraints: PRO });
    expect((await set.post(IMPORT, fixture('unleash-export'))).body.warnings).toEqual(warned('got the id 2'));
    expect((await flagsOf(set)).rich.strategies[0].segments).toEqual([2]);
    expect((await set.get('/api/admin/segments/1')).body).toMatchObject({ name: 'staff', constraints: PRO });
  });

  test('a state export of several environments needs one to be chosen', async () => {
    const row = (environment, id, sortOrder) => ({ featureName: 'f', environment, id, sortOrder, strategyName: id });
    const file = {
      version: 4,
      features: [{ name: 'f' }, { name: 'old', archivedAt: '2021-01-01T00:00:00Z' }],
      featureStrategies: [row('prod', 'second', 2), row('dev', 'default', 0), row('prod', 'first', 1)],
      featureEnvironments: [
        { featureName: 'f', environment: 'prod', enabled: false },
        { featureName: 'f', environment: 'dev', enabled: true },
      ],
      featureStrategySegments: [{ featureStrategyId: 'first', segmentId: 4 }],
      segments: [{ id: 4, name: 'pros', constraints: PRO, createdBy: 'someone' }],
      featureTags: [
        { featureName: 'f', tagType: 'team', tagValue: 'red' },
        { featureName: 'gone', tagType: 'team', tagValue: 'red' },
      ],
      projects: [{ id: 'default' }],
    };
    const set = await guidon.newSet();
    for (const query of ['', '?environment=test']) {
      expect((await set.post(IMPORT + query, file)).body.message).toContain('"prod", "dev"');
    }
    expect((await set.post(`${IMPORT}?environment=prod`, file)).body.warnings).toEqual(warned('"gone"', '"projects"'));
    expect(await flagsOf(set)).toMatchObject({
      f: { enabled: false, strategies: [{ name: 'first', segments: [4] }, { name: 'second' }] },
      old: { archived: true },
    });
    expect((await set.get('/api/admin/tags/team')).body.tags).toEqual([{ type: 'team', value: 'red' }]);
  });

  test('a bad rule is kept and an unknown field is named, and the flag can still be switched', async () => {
    const set = await guidon.newSet();
    const constraints = [{ contextName: 'x', operator: 'LIKE' }];
    const file = { features: [{ name: 'f', owner: 'me', strategies: [{ name: 'default', constraints }] }] };
    expect((await set.post(IMPORT, file)).body.warnings).toEqual(warned('"features[].owner"', '"LIKE"'));
    expect((await set.post('/api/admin/features/f/toggle/on')).body.strategies[0].constraints).toEqual(constraints);
  });

  test('replace the rules, and leave what they cannot express', async () => {
    const own = { expiresAt: '2031-01-01T00:00:00Z', valueType: 'string', tags: [{ type: 'simple', value: 'x' }] };
    const set = await guidon.newSet({ flags: [{ name: 'f', variants: [{ name: 'a', weight: 1 }], ...own }] });
    await set.post(IMPORT, { guidon: 1, scripts: [{ id: 's', source: { type: 'kotlin', script: '' } }] });
    await set.post(`${IMPORT}?drop=true`, { version: 1, features: [{ name: 'f', enabled: true }] });
    expect((await set.get(EXPORT)).body).toMatchObject({
      features: [{ enabled: true, variants: [], ...own }],
      scripts: [{ id: 's' }],
    });
  });
});

test('equal sets export the same bytes, however their segments were made', async () => {
  const [first, second] = [await guidon.newSet(), await guidon.newSet()];
  await first.post('/api/admin/segments', { name: 'beta', constraints: [] });
  const { text } = await first.get(EXPORT);
  await second.post(IMPORT, text);
  expect((await second.get(EXPORT)).text).toBe(text);
});

test('an export goes into an empty set and comes out equal, and no answer imported back changes anything', async () => {
  const rest = {
    tagTypes: [{ name: 'team', description: 'A \ufffd', icon: 'T', color: '#fff' }],
    tags: [{ type: 'team', value: 'red' }],
    scripts: [{ id: 's', name: 'S', description: 'd', source: { type: 'scala', script: 'x' } }],
  };
  const faithful = fc.asyncProperty(anyFlags(9), anySegments, async (flags, segments) => {
    const features = flags.with(8, { ...flags[8], archived: true, enabled: false });
    const file = { guidon: 1, features, segments, ...rest };
    const [first, second] = [await guidon.newSet(), await guidon.newSet()];
    await first.post(IMPORT, JSON.stringify(file).replaceAll('\ufffd', '\\ufffd'));
    const exported = await first.get(EXPORT);
    expect(exported.body).toEqual(file);
    await second.post(IMPORT, exported.text);
    expect((await second.get(EXPORT)).text).toBe(exported.text);

    for (const read of [[EXPORT], ['/api/client/features'], ['/api/client/features', V2], ['/api/admin/features']]) {
      expect((await first.post(IMPORT, (await first.get(...read)).text)).body.revision, read[0]).toBe(1);
    }
  });
  await fc.assert(faithful, { seed: 1, numRuns: 15 });
});

describe('options', () => {
  const file = { guidon: 1, features: [{ name: 'both', enabled: true }, { name: 'new' }] };
  test.each([
    ['', [1, 1, 0, 0], { both: true, mine: false, new: false }],
    ['drop=false&keep=false', [1, 1, 0, 0], { both: true, mine: false, new: false }],
    ['keep=true', [1, 0, 1, 0], { both: false, mine: false, new: false }],
    ['drop', [1, 1, 0, 1], { both: true, new: false }],
    ['drop=true&keep=true', [1, 1, 0, 1], { both: true, new: false }],
    ['drop=true&dryRun', [1, 1, 0, 1], { both: false, mine: false }],
  ])('?%s', async (query, [created, updated, unchanged, removed], expected) => {
    const set = await guidon.newSet({ flags: [{ name: 'both' }, { name: 'mine' }] });
    const { body } = await set.post(`${IMPORT}?${query}`, file);
    expect(body.counts.features).toEqual({ created, updated, unchanged, removed });
    const flags = Object.values(await flagsOf(set));
    expect(Object.fromEntries(flags.map(({ name, enabled }) => [name, enabled]))).toEqual(expected);
  });

  test.each(['dryrun', 'dryrun=true', 'drop=maybe'])('?%s is refused', async (query) => {
    expect((await guidon.post(`${IMPORT}?${query}`, file)).status).toBe(400);
  });
});

test('a file with a byte-order mark, CRLF and quoted values is read like a clean one', async () => {
  const set = await guidon.newSet();
  await set.post(IMPORT, '\ufeff{"guidon": 1,\r\n\r\n"features": [{"name": "007", "enabled": "true"}]}\r\n');
  expect(await flagsOf(set)).toMatchObject({ '007': { enabled: true } });
});

test.each([
  ['Line 3:', '{\n"features": [\n{"name": yes}\n]\n}'],
  ['Line 4:', '{\r\n"features": [\r\n{"name": "a"}\r\n{"name": "b"}\r\n]\r\n}'],
  ['Line 2:', '{\n"features": ["open\n\n]}'],
  ['Line 2:', '{\n"features": [\n'],
  ['Line 2:', '{"features": []}\nmore\n\nand more'],
  ['Line 1:', ''],
  ['UTF-16', Buffer.from('\ufeff{"features": []}', 'utf16le')],
  ['no "features"', {}],
  ['no "features"', []],
  ['features', { features: null }],
  ['guidon', { guidon: 2 }],
  ['"enabeld"', { guidon: 1, features: [{ name: 'a', enabeld: true }] }],
  ['features[1].name', { features: [{ name: 'a' }, { name: '..' }] }],
  ['features[0] and features[2]', { features: [{ name: 'a' }, { name: 'b' }, { name: 'a' }] }],
  ['segments[0] and segments[1]', { features: [], segments: [{ id: 1 }, { id: 1 }] }],
  ['256 KB', { features: [{ name: 'a' }, { name: 'b', description: 'x'.repeat(300_000) }] }],
])('a bad file is refused with %s, and changes nothing', async (cause, file) => {
  const set = await guidon.newSet({ flags: [{ name: 'mine' }] });
  const { status, body } = await set.post(`${IMPORT}?drop=true`, file);
  expect([400, 413]).toContain(status);
  expect(body.message).toContain(cause);
  expect((await set.stored()).revision).toBe(1);
});
