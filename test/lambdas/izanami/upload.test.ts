import { expect, test } from 'vitest';
import { script } from '../../scripts/script-fixtures.ts';
import { useGuidon } from '../../support/guidon.ts';
import { feature, lines, storedFlag } from './features.ts';

const guidon = useGuidon();
const features = [
  feature('42', 'PERCENTAGE', { percentage: 10 }),
  { id: 'a:b', enabled: true, description: 'A "}" and \\', activationStrategy: 'NO_STRATEGY' },
];
const pretty = features.map((one) => JSON.stringify(one, null, 2));

test.each([
  ['one a line', lines(...features)],
  ['with a BOM, CRLF and blank lines', `\ufeff\r\n${lines(...features).replace('\n', '\r\n \r\n')}\r\n`],
  ['joined from two files with BOMs', features.map((one) => `\ufeff${lines(one)}\r`).join('')],
  ['pretty-printed in a row', pretty.join('\n')],
  ['as an array', `[\n${pretty.join(',\n')}\n]\n`],
  ['with a line repeated', lines(...features, features[0])],
  ['with verdicts', lines(...features.map((one) => ({ ...one, active: false })))],
  [
    'typed loosely',
    lines(
      {
        id: 42,
        enabled: 'yes',
        description: null,
        activationStrategy: 'percentage',
        parameters: { percentage: '10%' },
      },
      { ...features[1], enabled: ' TRUE ', parameters: {} },
    ),
  ],
  ['with numbers in quotes', lines({ ...features[0], enabled: 1, parameters: { percentage: '10' } }, features[1])],
])('a file %s gives the same features', async (_, file) => {
  const set = await guidon.newSet();
  const { status, body } = await set.post('/api/features.ndjson', file, {
    headers: { 'content-type': 'application/nd-json' },
  });
  const impact = { reach: [expect.anything(), expect.anything()], omittedReach: 0, findings: [] };
  expect([status, body]).toEqual([200, { success: 2, errors: { errors: [], fieldErrors: {} }, ...impact }]);
  expect((await set.get('/api/features.ndjson')).text).toBe(`${lines(...features)}\n`);
});

test.each([
  ['{"id": "c",}', 'no comma'],
  ['{"id": "c"', 'never closed'],
  ['{"id": "c\n"}', 'A string is not closed'],
  ['id,enabled', 'Expected a JSON object'],
  [lines(feature('a:b')), 'is on line 2 too'],
  [lines(feature('c', 'PERCENTAGE', { percentage: '1.000' })), 'parameters.percentage'],
  [lines(feature('c', 'RELEASE_DATE', { releaseDate: '31/03/2030 02:30' })), 'does not exist in Europe/Paris'],
  [lines(feature('c', 'HOUR_RANGE', { startDate: '9:00', startAt: '10:00', endAt: '11:00' })), 'Make them agree'],
  [lines(feature('c', 'DATE_RANGE', { from: '2030-01-02 00:00', to: '2030-01-01 00:00' })), 'before it starts'],
  [lines(feature('c "quoted"', 'SCRIPT', script('if (;'))), 'syntax error'],
  [lines(feature('c', 'GLOBAL_SCRIPT', { ref: 'guidon:rules' })), 'has none here'],
  [Buffer.from(lines(feature('é')), 'latin1'), 'not UTF-8'],
])('%s is refused with its line, and nothing is stored', async (bad, cause) => {
  const set = await guidon.newSet({ timeZone: 'Europe/Paris' });
  const file = Buffer.concat([Buffer.from(`${lines(...features)}\r\n\r\n`), Buffer.from(bad)]);
  const { status, body } = await set.post('/api/features.ndjson', file);
  expect(status).toBe(400);
  expect(body.errors[0].message).toMatch(/^Line 4\b/);
  expect(body.errors[0].message).toContain(cause);
  expect((await set.stored()).revision).toBe(0);
});

test('Keep skips ids that exist, and Replace updates and revives them', async () => {
  const set = await guidon.newSet({
    flags: [
      { name: 'old', project: 'shop' },
      { name: 'gone', archived: true },
    ],
  });
  const file = lines(feature('old'), feature('gone'), feature('new'));
  const kept = await set.post('/api/features.ndjson', file);
  expect(kept.body).toMatchObject({ success: 1, warnings: [expect.stringContaining('"gone" is archived')] });
  expect((await storedFlag(set, 'old')).enabled).toBe(false);

  expect((await set.post('/api/features.ndjson?strategy=Merge', file)).status).toBe(400);
  expect((await set.post('/api/features.ndjson?strategy=replace', file)).body.success).toBe(3);
  expect(await storedFlag(set, 'old')).toMatchObject({ enabled: true, project: 'shop' });
  expect(await storedFlag(set, 'gone')).toMatchObject({ enabled: true, archived: false });
});
