import { execFile } from 'node:child_process';
import { readFile } from 'node:fs/promises';
import { promisify } from 'node:util';
import { build } from 'esbuild';
import { beforeAll, expect, it } from 'vitest';
import { ROOT_KEY, useGuidon } from '../support/guidon.ts';

const guidon = useGuidon();
beforeAll(async () => {
  const requestToggle = { versions: 2, defaultVersion: 1, overridable: true };
  await guidon.post('/api/admin/features', { name: 'new-search', requestToggle });
});

const alias = {
  'guidon/client': './lib/client/index.ts',
  'guidon/client/toggles': './lib/client/toggles.ts',
  'guidon/client/unleash': './lib/client/unleash.ts',
};
const headers = JSON.stringify({ 'X-Knora-Feature-Toggles': 'new-search:2=on' });
const callHandler = `console.log((await handler({ headers: ${headers}, requestContext: {} }, {})).body);`;
const callServer = `server.listen(0, '127.0.0.1', async () => {
  console.log(await (await fetch('http://127.0.0.1:' + server.address().port, { headers: ${headers} })).text());
  server.close().closeAllConnections();
});`;

it.each([
  ['client-lookup.js', 'client.md', 'threads', ''],
  ['client-http.js', 'client.md', 'ranked results', callServer],
  ['client-middy.js', 'client.md', 'ranked results', callHandler],
  ['client-unleash.js', 'client.md', 'true', ''],
  ['ofrep-server.js', 'dialects/ofrep.md', 'true', ''],
])('%s is quoted whole in %s, and prints "%s"', async (file, page, printed, caller) => {
  const source = await readFile(`docs/examples/${file}`, 'utf8');
  expect(await readFile(`docs/${page}`, 'utf8')).toContain(`\`\`\`js\n${source}\`\`\``);

  const options = { bundle: true, packages: 'external', platform: 'node', format: 'esm', write: false, alias };
  const { outputFiles } = await build({ stdin: { contents: source + caller, resolveDir: '.' }, ...options });
  const { stdout } = await promisify(execFile)(process.execPath, ['--input-type=module', '-e', outputFiles[0].text], {
    env: { GUIDON_URL: guidon.url, GUIDON_KEY: ROOT_KEY },
    timeout: 20_000,
  });
  expect(stdout.trim()).toBe(printed);
});
