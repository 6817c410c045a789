import { expect, test } from 'vitest';
import { useGuidon } from '../support/guidon.ts';
import { setWithCommand } from './command.ts';

const guidon = useGuidon();
const DEMO = 'PROD-BlogService-default';
const canary = (percentage) => [{ name: 'canary', parameters: { percentage } }];

test('a set is created, listed, configured, and deleted only on a yes', async () => {
  const { cli } = await setWithCommand(guidon);
  await cli('sets create shop --public --time-zone Europe/London');
  expect((await cli('sets')).stdout).toMatch(/^shop +public +Europe\/London$/m);
  expect((await cli('sets update shop --private --json')).json).toEqual({
    name: 'shop',
    public: false,
    timeZone: 'Europe/London',
  });

  expect(await cli('sets delete shop')).toMatchObject({ code: 1, stderr: expect.stringContaining('--yes') });
  expect((await cli('sets delete shop', { isTTY: true, input: '\n' })).code).toBe(1);
  expect((await guidon.get('/set/shop')).status).toBe(200);
  expect((await cli('sets delete shop', { isTTY: true, input: 'y\n' })).code).toBe(0);
  expect((await guidon.get('/set/shop')).status).toBe(404);
});

test('a flag with an awkward name goes through its whole life', async () => {
  const { cli, flag } = await setWithCommand(guidon);
  const name = 'a b?#%é';
  const flags = (verb, ...more) => cli(['flags', verb, name, ...more]);
  await flags(
    'create',
    '--description',
    'First',
    '--tag',
    'web',
    '--tag',
    'simple:a:b',
    '--expires',
    '2099-01-01T01:00+01:00',
  );
  expect(await flag(name)).toMatchObject({
    enabled: false,
    tags: [{ value: 'web' }, { type: 'simple', value: 'a:b' }],
    expiresAt: '2099-01-01T00:00:00.000Z',
  });
  expect((await flags('on')).stdout).toContain(`! "${name}" is switched on: nobody → everybody`);
  await flags('update', '--stale', '--expires', 'never');
  expect(await flag(name)).toMatchObject({ enabled: true, stale: true, description: 'First' });
  expect(await flag(name)).not.toHaveProperty('expiresAt');
  expect((await flags('show')).stdout).toContain('description: First\nenabled: true\nstale: true\n');
  expect((await flags('off', '--json')).json.enabled).toBe(false);
  await flags('archive');
  expect((await cli('flags --json')).json).toEqual([]);
  expect((await cli('flags --archived')).stdout).toContain(`${name}  archived`);
  await flags('revive');
  expect((await flag(name)).archived).toBe(false);
});

test('the list of flags lines up', async () => {
  const flags = [
    { name: 'new_checkout', enabled: true, strategies: canary(10), description: 'One\nTwo' },
    { name: '新' },
  ];
  const { cli } = await setWithCommand(guidon, { flags });
  expect((await cli('flags')).stdout.split('\n')).toEqual([
    'FLAG          STATE  RULES      DESCRIPTION',
    'new_checkout  on     10%        One',
    '新            off    everybody',
    '',
  ]);
});

test('an alias pins a flag for a caller with no key, until it is removed', async () => {
  const { cli } = await setWithCommand(guidon, { flags: [{ name: 'a=b' }] });
  expect((await cli('aliases create peek --pin a=b=on --expires 7d')).stdout).toBe(`${guidon.url}/alias/peek\n`);
  expect((await cli('aliases')).stdout).toMatch(/^peek +20\S+ +a=b=on /m);
  const check = () => cli('check a=b --set peek', { env: { GUIDON_KEY: '' } });
  expect((await check()).stdout).toBe('on\n');
  await cli('aliases remove peek');
  expect((await check()).code).toBe(1);
});

test("a key's secret is all that is printed, and the key finds its only set", async () => {
  const { cli, name } = await setWithCommand(guidon, { flags: [{ name: 'a', enabled: true }] });
  const env = { GUIDON_KEY: (await cli(`keys create ci --role read --sets ${name}`)).stdout, GUIDON_SET: '' };
  expect((await cli('check a', { env })).stdout).toBe('on\n');
  expect(await cli('flags off a', { env })).toMatchObject({ code: 1, stderr: expect.stringContaining('role write') });
  expect((await cli('keys')).stdout).toMatch(new RegExp(`^ci +read +${name} +never$`, 'm'));
  await cli('keys revoke ci');
  expect((await cli('flags', { env })).stderr).toContain('Check GUIDON_KEY');

  expect((await cli('keys create old --role evaluate --secret-env OLD', { env: { OLD: '*:a.b' } })).stdout).toBe(
    '*:a.b\n',
  );
  const weak = await cli('keys create weak --role admin --secret-env OLD', { env: { OLD: 'a' } });
  expect(weak.stderr).toMatch(/warning: .* easy to guess/);
  expect((await cli('keys create wide --role admin --set one')).stderr).toContain('--sets, not --set');
});

test('check answers for the demo without a key', async () => {
  const { cli } = await setWithCommand(guidon);
  const check = (args) => cli(`check ${args}`, { env: { GUIDON_KEY: '', GUIDON_SET: DEMO } });
  expect((await check('--user me --json')).json.features).toEqual([
    { name: 'comments' },
    { name: 'threaded_comments' },
  ]);
  expect(await check('threaded_comments -u me --exit-code')).toMatchObject({ code: 0, stdout: 'on\n' });
  expect(await check('threaded_comments -u me2 --exit-code')).toMatchObject({ code: 2, stdout: 'off\n' });
  expect(await check('threaded_comments -u me2')).toMatchObject({ code: 0, stdout: 'off\n' });
});

test('explain shows the bucket and the constraint, at any revision', async () => {
  const constraints = [{ contextName: 'plan', operator: 'IN', values: ['a=b'] }];
  const flags = [{ name: 'a', enabled: true, strategies: [{ ...canary(10)[0], constraints }] }];
  const { cli } = await setWithCommand(guidon, { flags });
  expect((await cli('explain a -u me2 -p plan=a=b')).stdout).toMatch(/is off.*\(saw "a=b"\).*bucket 13/s);
  await cli('flags off a');
  expect((await cli('explain -u me -p plan=a=b')).stdout).toMatch(/^a +off/m);
  expect((await cli('explain -u me -p plan=a=b --revision 1')).stdout).toMatch(/^a +on/m);
});

test('explain follows its pages', async () => {
  const { cli } = await setWithCommand(guidon, { flags: Array.from({ length: 1001 }, (_, n) => ({ name: `f${n}` })) });
  expect((await cli('explain --json')).json.features).toHaveLength(1001);
});

test('doctor names expired, stale, unused and not-portable flags', async () => {
  const { cli, post } = await setWithCommand(guidon, {
    flags: [
      { name: 'fine', dependencies: [{ feature: 'parent' }] },
      { name: 'parent' },
      { name: 'old', stale: true, expiresAt: '2020-01-01T00:00:00Z' },
      { name: 'own', strategies: canary(10) },
    ],
  });
  const found = async (args = '') =>
    (await cli(`doctor --json${args}`)).json.map((each) => `${each.flag} ${each.finding}`);
  expect(await found()).toEqual(['old expired', 'old stale', 'own not-portable']);
  expect(await cli('doctor')).toMatchObject({ code: 0, stderr: expect.stringContaining('No usage reports') });

  const now = new Date().toISOString();
  const bucket = { start: now, stop: now, toggles: { fine: { yes: 1, no: 0 }, old: { yes: 0, no: 1 } } };
  await post('/api/client/metrics', { appName: 'app', instanceId: 'one', bucket });
  expect(await found(' --only unused')).toEqual(['own unused']);
  expect((await cli('doctor --exit-code')).code).toBe(2);
});

test.each([
  'flags',
  'flags --json',
  'flags show a\u202e',
  'history',
  'explain',
  'export',
  'export --json',
  'flags on \x1b[2J',
  '\x1b[2J',
])('no control character gets through %j', async (args) => {
  const text = '\x1b]0;title\x07\x9b2J\r\u2028\u202e';
  const flags = [
    { name: 'a\u202e', enabled: true, description: text, strategies: [{ name: text, parameters: { [text]: text } }] },
  ];
  const { stdout, stderr } = await (await setWithCommand(guidon, { flags })).cli(args);
  expect(stdout + stderr).toMatch(/\\u(202e|001b)|%1B/);
  expect((stdout + stderr).replaceAll('\n', '')).not.toMatch(/[\p{Cc}\u2028\u202e]/u);
});
