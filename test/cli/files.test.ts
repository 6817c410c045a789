import { readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { useGuidon } from '../support/guidon.ts';
import { scratchFile, setWithCommand } from './command.ts';

const guidon = useGuidon();
const FILE = 'guidon: 1\nfeatures:\n  - name: a\n    enabled: true\n';

describe('apply', () => {
  test('a dry run exits with 2 on drift, and with 0 once the file is applied', async () => {
    const { cli, revision, name } = await setWithCommand(guidon, { flags: [{ name: 'a' }] });
    const file = scratchFile('flags.yaml', FILE);
    expect(await cli(`apply ${file} --dry-run`)).toMatchObject({
      code: 2,
      stdout: `~ update flag "a"
    enabled: false → true
Who has each flag, before and after:
! "a" is switched on: nobody → everybody
1 change to "${name}" against revision 1. Nothing was committed.
`,
    });
    expect((await cli(`apply ${file} --json`)).json).toMatchObject({ committed: true, revision: 2 });
    expect(await cli(`apply ${file} --dry-run`)).toMatchObject({ code: 0, stdout: `No changes to "${name}".\n` });
    expect(await revision()).toBe(2);
  });

  test('it archives what the file lacks only with --prune', async () => {
    const { cli, flag } = await setWithCommand(guidon, { flags: [{ name: 'old' }] });
    expect((await cli('apply -', { input: FILE })).stdout).toContain('kept without --prune: flag "old"');
    expect((await flag('old')).archived).toBe(false);
    await cli('apply - --prune', { input: FILE });
    expect((await flag('old')).archived).toBe(true);
  });

  test('it commits nothing if the answer is no, or if the set changed after the plan was shown', async () => {
    const { cli, seed, flag } = await setWithCommand(guidon);
    const args = `apply ${scratchFile('flags.yaml', FILE)}`;
    expect((await cli(args, { isTTY: true, input: 'n\n' })).code).toBe(1);
    const input = () => seed([{ name: 'theirs' }]).then(() => 'y\n');
    expect(await cli(args, { isTTY: true, input })).toMatchObject({
      code: 4,
      stderr: expect.stringContaining('meanwhile'),
    });
    expect(await flag('a')).toBeUndefined();
  });

  test.each([
    [
      '  - name: b\n    strategies:\n      - name: canary\n        parameters:\n          percentage: 10,5\n',
      /line 9: Flag "b".*0 to 100/,
    ],
    ['  - name: a\n', /line 5: .*"a" is already/],
    ['  - name: b\n    enabeld: true\n', /line 6: .*Did you mean "enabled"/],
  ])('a fault names the file and its line, and nothing is committed: %j', async (more, message) => {
    const { cli, revision } = await setWithCommand(guidon);
    const { code, stderr } = await cli(`apply ${scratchFile('flags.yaml', FILE + more)}`);
    expect(stderr).toMatch(/^error: \S+flags.yaml, line/);
    expect(stderr).toMatch(message);
    expect([code, await revision()]).toEqual([1, 0]);
  });

  test('a legacy code page is refused with its line, and read once it is named', async () => {
    const { cli, flag } = await setWithCommand(guidon);
    const input = Buffer.from(`${FILE}    description: caf\xe9 \x80\n`, 'latin1');
    expect((await cli('apply -', { input })).stderr).toMatch(/line 5: .*--encoding/);
    await cli('apply - --encoding windows-1252', { input });
    expect((await flag('a')).description).toBe('café €');
  });
});

test('export writes the file and the schema that it names, and JSON on request', async () => {
  const { cli, get } = await setWithCommand(guidon, { flags: [{ name: 'a', enabled: true }] });
  const file = scratchFile('flags.yaml');
  await cli(`export --out ${file}`);
  expect(readFileSync(file, 'utf8')).toBe(
    `# yaml-language-server: $schema=./guidon.schema.json\n${FILE.replace('\n', '\n\n')}`,
  );
  expect(readFileSync(join(dirname(file), 'guidon.schema.json'), 'utf8')).toBe((await cli('schema')).stdout);
  expect((await cli('export --json')).json).toEqual((await get('/api/admin/state/export')).body);
});

describe('import', () => {
  const izanami =
    '{"id":"a","enabled":true,"activationStrategy":"NO_STRATEGY"}\n{"id":"b","activationStrategy":"NO_STRATEGY"}';

  test.each([
    ['guidon', `${FILE}  - name: b\n`],
    ['guidon', '{"guidon":1,"features":[{"name":"a","enabled":true},{"name":"b"}]}'],
    ['unleash-features', '{"version":1,"features":[{"name":"a","enabled":true},{"name":"b"}]}'],
    ['izanami', izanami],
    ['izanami', `[${izanami.replace('\n', ',')}]`],
    ['flipper', '{"version":1,"features":{"a":{"pctUsers":1},"b":{}},"ETag":"7"}'],
    ['flipper', 'features:\n  a: {pctUsers: 100%}\n  b: {}\n'],
  ])('%s goes in as one commit, and what it lacks stays: %j', async (format, text) => {
    const { cli, flag, revision } = await setWithCommand(guidon, {
      flags: [{ name: 'a' }, { name: 'own', enabled: true }],
    });
    const input = Buffer.from(`\ufeff${text}`, 'utf16le');
    const features = { created: 1, updated: 1 };
    expect((await cli('import - --dry-run --json', { input })).json).toMatchObject({ format, counts: { features } });
    expect((await cli('import - --keep --dry-run --json', { input })).json.counts.features.updated).toBe(0);
    expect(await revision()).toBe(1);
    expect((await cli('import -', { input })).stdout).toContain('Committed as revision 2.');
    expect((await cli('check --json')).json.features).toEqual([{ name: 'a' }, { name: 'own' }]);
    expect((await flag('b')).enabled).toBe(false);
    expect((await cli('import -', { input })).stdout).toContain('No changes.');
  });

  test("Unleash's real export goes in, and then exports and applies with no change", async () => {
    const { cli } = await setWithCommand(guidon);
    expect((await cli('import test/fixtures/unleash-export.json')).stdout).toMatch(/Unleash's export.*features +5 /s);
    expect(await cli('apply - --prune --dry-run', { input: (await cli('export')).stdout })).toMatchObject({ code: 0 });
  });

  test("Izanami's dates are read in the set's zone, and its scripts are recognised", async () => {
    const { cli, flag, stored } = await setWithCommand(guidon, { timeZone: 'Asia/Tokyo' });
    await cli('import -', {
      input: '{"id":"a","activationStrategy":"RELEASE_DATE","parameters":{"releaseDate":"01/02/2030 09:00"}}',
    });
    expect(Date.parse((await flag('a')).strategies[0].parameters.at)).toBe(Date.parse('2030-02-01T00:00Z'));
    await cli('import -', { input: '{"id":"s","source":{"script":"function enabled(c, on) { on() }"}}' });
    expect([...(await stored()).content.scripts.keys()]).toEqual(['s']);
  });

  test("Flipper's file keeps the rules that it cannot express", async () => {
    const { cli, flag, edit, seed } = await setWithCommand(guidon);
    await edit((draft) => draft.segments.set('1', { id: 1, name: 'staff', description: '', constraints: [] }));
    await seed([{ name: '__proto__', strategies: [{ name: 'default', segments: [1] }] }]);
    expect((await cli('import -', { input: '{"features":{"__proto__":{"description":"New"}}}' })).stderr).toBe('');
    expect(await flag('__proto__')).toMatchObject({ description: 'New', strategies: [{ segments: [1] }] });
  });

  test.each([
    [`${izanami}\n\n{"id":"c","enabeld":true,"activationStrategy":"NO_STRATEGY"}`, /line 4: .*enabeld/],
    ['{"features":{\n"a":{"pctUsers":1},\n"b":{"pctUsers":10}}}', /line 3: .*write 10% as 0.1/],
    ['{"features":[{"name":"a"},\n{"name":"b","enabled":"maybe"}]}', /line 2: .*features\[1\].enabled/],
    ['name,enabled\na,true\n', /line 1: this is no format/],
  ])('%j is refused whole, with its line', async (input, message) => {
    const { cli, revision } = await setWithCommand(guidon);
    expect(await cli('import -', { input })).toMatchObject({ code: 1, stderr: expect.stringMatching(message) });
    expect(await revision()).toBe(0);
  });
});
