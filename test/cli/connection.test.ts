import { spawnSync } from 'node:child_process';
import { createServer } from 'node:http';
import { expect, onTestFinished, test } from 'vitest';
import { listen } from '../../lib/local/listening.ts';
import { ROOT_KEY, useGuidon } from '../support/guidon.ts';
import { runCommand } from './command.ts';

const guidon = useGuidon({ prefix: '/prod' });

async function serverThat(answer) {
  const server = await listen(createServer(answer), 0, '127.0.0.1');
  onTestFinished(() => server.close());
  return server.url;
}

const flagsAt = (url, env = {}, more = {}) =>
  runCommand('flags', { env: { GUIDON_URL: url, GUIDON_KEY: ROOT_KEY, ...env }, ...more });

function expectOneLine({ code, stdout, stderr }, exitCode: number, cause: string) {
  expect({ code, stdout }).toEqual({ code: exitCode, stdout: '' });
  expect(stderr).toMatch(/^error: .*\n$/);
  expect(stderr).toContain(cause);
  expect(stderr).not.toContain(ROOT_KEY);
}

test('it works under a stage, with a closing slash too', async () => {
  expect(await flagsAt(`${guidon.url}/`)).toMatchObject({ code: 0, stdout: 'The set has no flags.\n', stderr: '' });
});

test.each([
  [{ GUIDON_URL: undefined }, "Put Guidon's address in GUIDON_URL"],
  [{ GUIDON_URL: 'no address' }, 'must be an http or https address'],
  [{ GUIDON_KEY: undefined }, 'This needs a key. Put one in GUIDON_KEY.'],
  [{ GUIDON_KEY: 'wrong' }, 'Check GUIDON_KEY'],
  [{ GUIDON_KEY: `${ROOT_KEY}\nmore` }, 'a character that no key has'],
  [{ GUIDON_SET: 'missing' }, '"missing"'],
  [{ GUIDON_SET: 'é' }, 'not the name of a set'],
])('%j gives one line', async (env, cause) => expectOneLine(await flagsAt(guidon.url, env), 1, cause));

test.each([
  [['flags', 'archive', '..'], '".." is not a name'],
  [['flags', '--set', ''], '"" is not the name of a set'],
  [['apply', 'missing.yaml'], 'Cannot read missing.yaml: there is no such file.'],
])('%j gives one line', async (args, cause) => {
  expectOneLine(await runCommand(args, { env: { GUIDON_URL: guidon.url, GUIDON_KEY: ROOT_KEY } }), 1, cause);
});

test('a dead server gives one line', async () => {
  const server = await listen(createServer(), 0, '127.0.0.1');
  await server.close();
  expectOneLine(await flagsAt(server.url), 3, 'nothing is listening there');
});

test('an address without its stage gives one line', async () => {
  expectOneLine(await flagsAt(new URL(guidon.url).origin), 1, 'with its stage');
});

test.each([
  [200, '<html>Welcome</html>', 1, 'does not answer as Guidon does (HTTP 200)'],
  [200, '{"status":"ok"}', 1, 'does not answer as Guidon does (HTTP 200)'],
  [403, '{"message":"Missing Authentication Token"}', 1, 'address of the full API'],
  [503, '{"code":"unavailable","message":"DynamoDB does not answer."}', 3, '(HTTP 503). DynamoDB does not answer.'],
  [502, '<html>\nBad gateway', 3, 'not available (HTTP 502)'],
])('%i %j gives one line', async (status, body, exitCode, cause) => {
  expectOneLine(
    await flagsAt(await serverThat((_, response) => response.writeHead(status).end(body))),
    exitCode,
    cause,
  );
});

test('a write whose answer is lost says that it may have been made', async () => {
  const env = { GUIDON_URL: await serverThat((request) => request.socket.destroy()), GUIDON_KEY: ROOT_KEY };
  expectOneLine(await runCommand('flags off a --set shop', { env }), 3, 'may have been made');
});

test.each([301, 307])('the key does not follow a %i', async (status) => {
  const seen = [];
  const location = await serverThat((request, response) => response.end(String(seen.push(request.headers))));
  const url = await serverThat((_, response) => response.writeHead(status, { location }).end());
  expectOneLine(await flagsAt(url), 1, `redirects to "${location}"`);
  expect(seen).toEqual([]);
});

test('slow work shows progress on a terminal, and only there', async () => {
  const url = await serverThat((_, response) => setTimeout(() => response.end('{"features":[]}'), 700));
  expect((await flagsAt(url, {}, { isTTY: true })).stderr).toContain('Waiting for Guidon');
  expect((await flagsAt(url)).stderr).toBe('');
});

test('every command has help with an example that names it', async () => {
  const { stdout } = await runCommand('--help');
  const commands = [...stdout.split('Help:')[0].matchAll(/^ {2}([a-z][a-z-]+) /gm)].map(([, name]) => name);
  expect(commands).toHaveLength(21);
  for (const name of commands)
    expect((await runCommand(`help ${name}`)).stdout).toContain(`Examples:\n  guidon ${name}`);
});

test('the process ends with the exit code', () => {
  const args = ['--import', 'tsx', 'bin/guidon.ts', 'flgas'];
  expect(spawnSync(process.execPath, args, { encoding: 'utf8' })).toMatchObject({
    status: 1,
    stderr: expect.stringContaining('Did you mean flags?'),
  });
});
