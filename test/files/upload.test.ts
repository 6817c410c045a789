import { describe, expect, test } from 'vitest';
import { useGuidon } from '../support/guidon.ts';

const guidon = useGuidon();

const listed = (head: string) => (name: string, more: string) => `{${head}"features": [\n{"name": ${name},\n${more}}]}`;

// Each file has the flag's name on line 2, and `more` on line 3.
describe.each([
  ['/api/admin/apply', 'ours', listed('"guidon": 1, ')],
  ['/api/admin/state/import', 'ours', listed('"guidon": 1, ')],
  ['/api/admin/state/import', "Unleash's", listed('')],
  [
    '/api/features.ndjson',
    "Izanami's",
    (name, more) => `\n{"id": ${name}, "activationStrategy": "NO_STRATEGY",\n${more}}`,
  ],
])('%s with %s', (route, _, fileOf) => {
  async function upload(file: string | Buffer) {
    const set = await guidon.newSet();
    const { body } = await set.post(route, file);
    return { body, flags: [...(await set.stored()).content.flags.values()] };
  }
  const clean = fileOf('"café"', '"enabled": true');

  test('a byte-order mark, CRLF, blank lines and quotes make no difference', async () => {
    const { flags } = await upload(`\ufeff${clean.replaceAll('\n', '\r\n\r\n').replace('true', '"true"')}`);
    expect(flags).toMatchObject([{ name: 'café', enabled: true }]);
  });

  test.each(['1.10', '1e3', '12345678901234567890'])('the id %s keeps its characters', async (id) => {
    expect((await upload(fileOf(id, '"enabled": true'))).flags).toMatchObject([{ name: id }]);
  });

  test.each([
    ['UTF-16', Buffer.from(`\ufeff${clean}`, 'utf16le'), /^Line 1: .*UTF-16/],
    ['UTF-16 with no mark', Buffer.from(clean, 'utf16le').swap16(), /^Line 1: .*UTF-16/],
    ['a legacy code page', Buffer.from(clean, 'latin1'), /^Line 2 .*not UTF-8/],
    ['007', fileOf('007', '"enabled": true'), /^Line 2: .*"007"/],
    ['a bare yes', fileOf('"a"', '"enabled": yes'), /^Line 3: .*"yes"/],
    ['a field given twice', fileOf('"a"', '"enabled": false, "enabled": true'), /^Line 3: "enabled" is given twice/],
    ['a word that is no boolean', fileOf('"a"', '"enabled": "maybe"'), /^Line [23]: .*enabled/],
  ])('%s is refused with its line', async (_, file, message) => {
    expect(await upload(file)).toMatchObject({ body: { message: expect.stringMatching(message) }, flags: [] });
  });

  test('a misspelt field is named', async () => {
    const { body } = await upload(fileOf('"a"', '"enabeld": true'));
    expect(body.message ?? body.warnings[0]).toMatch(/Line [23]: .*enabeld/);
  });
});
