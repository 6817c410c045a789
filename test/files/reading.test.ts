import { expect, test } from 'vitest';
import { STRATEGIES } from '../../lib/engine/strategies/table.ts';
import { readDocument } from '../../lib/transfer/files/document.ts';
import { readFlagFile } from '../../lib/transfer/files/file.ts';
import { PARAMETERS } from '../../lib/transfer/files/parameters.ts';

function read(content: string | Buffer) {
  const file = readFlagFile(Buffer.from(content));
  const document = readDocument(file);
  return { ...document, warnings: file.findings.map((each) => `Line ${file.places.lineOf(each)}: ${each.message}`) };
}

const YAML = `guidon: 1
features:
  - name: café
    enabled: true
    description: |
      One
      Two
    variants: [{name: a, weight: 500}]
    strategies:
      - name: canary
        parameters:
          percentage: 10
      - name: flexibleRollout
        parameters: {rollout: "25"}
`;
const CLEAN = read(YAML);
const JSON_TEXT = JSON.stringify({ guidon: 1, features: CLEAN.features }, null, '\t');
const withFlag = (...lines: string[]) =>
  `guidon: 1\nfeatures:\n  - name: a\n${lines.map((line) => `    ${line}\n`).join('')}`;
const utf16 = (text: string) => Buffer.from(text, 'utf16le');

test('a clean file gives its values', () => {
  expect(CLEAN.features).toMatchObject([
    {
      name: 'café',
      description: 'One\nTwo\n',
      strategies: [{ parameters: { percentage: 10 } }, { parameters: { rollout: '25' } }],
    },
  ]);
});

test.each<[string, (text: string) => string | Buffer]>([
  ['a byte-order mark', (text) => `\ufeff${text}`],
  ['UTF-16 LE', (text) => utf16(`\ufeff${text}`)],
  ['UTF-16 BE', (text) => utf16(`\ufeff${text}`).swap16()],
  ['UTF-16 LE with no mark', utf16],
  ['UTF-16 BE with no mark', (text) => utf16(text).swap16()],
  ['CRLF', (text) => text.replaceAll('\n', '\r\n')],
  ['CR', (text) => text.replaceAll('\n', '\r')],
  ['blank lines', (text) => `\n\n${text.replace('\n', '\n\n  \n')}\n\n`],
  ['"yes"', (text) => text.replace('true', '"yes"')],
  ['a weight in quotes', (text) => text.replace('500', '"500"')],
])('%s makes no difference to YAML or JSON', (_, saved) => {
  expect(read(saved(YAML))).toEqual(CLEAN);
  expect(read(saved(JSON_TEXT))).toEqual(CLEAN);
});

test.each([
  ...['yes', 'on', 'True', 'Y', '"true"'].map((word) => ['true', word]),
  ...['10%', '"10"', "'10 %'", '10.0', '010'].map((share) => ['10', share]),
  ...['25', '25%'].map((share) => ['"25"', share]),
  ['guidon: 1', '---\n# A comment\nguidon: "1"'],
])('%s may be written %s', (clean, typed) => expect(read(YAML.replace(clean, typed))).toEqual(CLEAN));

test.each(['007', '1e3', '1.10', '0x1F', '1_000', 'no', 'true', 'null', '12:30', '2030-01-31', '12345678901234567890'])(
  '%s stays text wherever text is wanted',
  (id) => {
    const strategy = `{name: userWithId, parameters: {userIds: ${id === 'null' ? '"null"' : id}}, constraints: [{contextName: a, operator: IN, values: [${id}]}]}`;
    expect(read(`guidon: 1\nfeatures:\n  - name: ${id}\n    strategies: [${strategy}]`).features).toMatchObject([
      { name: id, strategies: [{ parameters: { userIds: id }, constraints: [{ values: [id] }] }] },
    ]);
  },
);

test.each(['1e3', '1.10', '12345678901234567890'])('the JSON number %s keeps its characters as an id', (id) => {
  const text = `{"guidon":1,"features":[{"name":${id},"strategies":[{"name":"userWithId","parameters":{"userIds":[${id}]}}]}]}`;
  expect(read(text).features).toMatchObject([{ name: id, strategies: [{ parameters: { userIds: [id] } }] }]);
});

test("a custom strategy's parameter is a number only if nothing is lost", () => {
  const { features } = read(withFlag('strategies: [{name: own, parameters: {a: 7, b: 007, c: 1.10, d: no, e: true}}]'));
  expect(features[0].strategies[0].parameters).toEqual({ a: 7, b: '007', c: '1.10', d: 'no', e: true });
});

test.each(['2030-01-31 09:00+0100', '2030-01-31T09:00:00+01:00', '2030-01-31 09:00:00 +01:00'])(
  '%s is a time',
  (time) => {
    expect(read(withFlag(`expiresAt: ${time}`)).features[0].expiresAt).toBe('2030-01-31T09:00:00+01:00');
  },
);

test('anchors and merges are followed', () => {
  const { features } = read('guidon: 1\nfeatures:\n  - &base {name: a, enabled: on}\n  - name: b\n    <<: *base\n');
  expect(features).toMatchObject([{ name: 'a' }, { name: 'b', enabled: true }]);
});

test.each<[string | Buffer, RegExp]>([
  [withFlag('enabled: true', 'enabled: false'), /^Line 5: "enabled" is given twice, first on line 4/],
  ['{"guidon": 1,\n"guidon": 1}', /^Line 2: "guidon" is given twice/],
  [withFlag('enabeld: true'), /^Line 4: features\[0\] has no field "enabeld". Did you mean "enabled"\?/],
  [withFlag('__proto__: {}'), /^Line 4: .*no field "__proto__"/],
  [withFlag('enabled: maybe'), /^Line 4: .*true or false, not "maybe"/],
  [withFlag('enabled:'), /^Line 4: .*true or false/],
  [withFlag('strategies:'), /^Line 4: .*strategies is blank/],
  [withFlag('strategies: canary'), /^Line 4: .*must be a list/],
  [withFlag('variants:', '  - weight: 1'), /^Line 5: .*name is missing/],
  [withFlag('variants:', '  - name: a', '    weight: 1.5'), /^Line 6: .*whole number/],
  [withFlag('variants:', '  - name: a', '    weight: 50%'), /^Line 6: .*a number, not "50%"/],
  [withFlag('variants:', '  - name: a', '    weight: 1.000'), /^Line 6: .*"1.000"/],
  [withFlag('expiresAt: 2030-01-31'), /^Line 4: .*ISO 8601 time with its zone/],
  [withFlag('description: #1 request'), /^Line 4: .*for a comment/],
  [withFlag('description: !important'), /^Line 4: .*starts with "!"/],
  [withFlag('description: Note: this'), /^Line 4: .*lacks its quotes/],
  [withFlag('strategies: [{name: userWithId, parameters: {userIds: a,b}}]'), /^Line 4: "b" has no value/],
  [withFlag('strategies: &self [*self]'), /^Line 4: .*nesting limit/],
  [`${withFlag()}\tenabled: true`, /^Line 4: .*tab/],
  [`${withFlag()}---\nguidon: 1`, /^Line 4: a second YAML document/],
  ['{"guidon": 1,\n"features": [],\n}', /^Line 2: .*no comma/],
  ['{"guidon": 1,\n// flags\n"features": []}', /^Line 2: .*no comments/],
  ['{"guidon": 1,\n"features": [{"name": 007}]}', /^Line 2: .*not "007"/],
  ['{"guidon": 1,\n"features": [\n\n', /^Line 2: .*cut short/],
  [Buffer.from(YAML, 'latin1'), /^Line 3: these bytes are not UTF-8/],
  ['```yaml\nguidon: 1\n```', /^Line 1: this is a Markdown fence/],
  ['guidon:\u00a01\nfeatures: []', /^Line 1: .*no-break/],
  ['guidon: 2', /^Line 1: guidon must be 1/],
  ['features: []', /^Line 1: this is not a Guidon flag file/],
  [' \n', /^Line 1: the file is empty/],
])('%j is refused with its line and cause', (content, message) => expect(() => read(content)).toThrow(message));

test('a misspelt parameter is warned of, with its line', () => {
  const { warnings } = read(withFlag('strategies:', '  - name: userWithId', '    parameters: {userIDs: ada}'));
  expect(warnings).toEqual([
    'Line 6: Flag "a", strategies[0].parameters.userIDs: userWithId ignores "userIDs". Did you mean "userIds"?',
  ]);
});

test('the reader knows the parameters of every strategy that the engine has', () => {
  expect([...PARAMETERS.keys()].sort()).toEqual([...STRATEGIES.keys()].sort());
});

test('an empty list of strategies is warned of', () => {
  expect(read(withFlag('strategies: []')).warnings).toEqual([expect.stringMatching(/^Line 4: .*on for everybody/)]);
});

test.each([
  ['strategies[0].constraints', 6, ['strategies:', '  - name: default', '    constraints:', '    # - contextName: a']],
  ['strategies[0].segments', 6, ['strategies:', '  - name: default', '    segments:']],
  ['strategies[0].parameters', 6, ['strategies:', '  - name: own', '    parameters:']],
  [
    'strategies[0].parameters["a.b"]',
    8,
    ['strategies:', '  - name: own', '    parameters:', '      a: 1', '      a.b:'],
  ],
  ['strategies[0].ramp', 6, ['strategies:', '  - name: canary', '    ramp:']],
  ['dependencies', 4, ['dependencies:', 'enabled: true']],
  ['variants', 4, ['variants:']],
  [
    'strategies[0].constraints[0].values',
    9,
    [
      'strategies:',
      '  - name: default',
      '    constraints:',
      '      - contextName: a',
      '        operator: NOT_IN',
      '        values:',
    ],
  ],
])('a blank %s is warned of', (path, line, lines) => {
  const { warnings } = read(withFlag(...lines));
  expect(warnings).toEqual([expect.stringContaining(`Line ${line}: Flag "a", ${path}: this is blank`)]);
});

test('so are a blank list of flags and the blank rules of a segment, but not blank text or a written null', () => {
  expect(read('guidon: 1\nfeatures:\nsegments:\n  - id: 1\n    name: s\n    constraints:\n').warnings).toEqual([
    expect.stringMatching(/^Line 2: features: this is blank/),
    expect.stringMatching(/^Line 6: Segment "s", constraints: this is blank/),
  ]);
  expect(read(withFlag('description:', 'variants: null', 'dependencies: []')).warnings).toEqual([]);
});

test("a ramp's steps are read as loosely as any other time and percentage", () => {
  const ramp = 'ramp: {steps: [{percentage: 25%, at: 2030-01-31 09:00+0100, paused: yes}]}';
  const [flag] = read(withFlag('strategies:', '  - name: canary', `    ${ramp}`)).features;
  expect(flag.strategies[0].ramp).toEqual({
    steps: [{ percentage: 25, at: '2030-01-31T09:00:00+01:00', paused: true }],
  });
});
