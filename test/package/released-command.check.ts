import { execFile, execFileSync, spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { mkdirSync, readFileSync, symlinkSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { useScratchFolder } from '../support/scratch.ts';
import { startDatabase } from '../support/table-server.ts';

const RELEASE = '0487377';
const KEY = 'root-secret-for-tests';
/** These never call a Guidon server: the first is one, and the others call AWS. */
const NOT_CLIENTS = ['serve', 'sdk', 'root-key'];

const hasRelease = spawnSync('git', ['cat-file', '-e', `${RELEASE}^{commit}`]).status === 0;
const SKIPPED = `This clone lacks commit ${RELEASE}, so its command was not tried. Run git fetch --unshallow.`;
if (!hasRelease) console.warn(SKIPPED);

const env = { PATH: process.env.PATH, AWS_EC2_METADATA_DISABLED: 'true', POWERTOOLS_LOG_LEVEL: 'SILENT' };
const build = (cwd: string) => execFileSync(resolve('node_modules/.bin/tsx'), ['bin/build.ts'], { cwd, env });

describe.skipIf(!hasRelease)(`the guidon command of release ${RELEASE}, against today's server`, () => {
  const scratch = useScratchFolder();
  const release = join(scratch, 'release');
  const tried = new Set<string>();
  let url: string;
  let database: Awaited<ReturnType<typeof startDatabase>>;
  const stops: (() => Promise<unknown>)[] = [];

  /** Starts a checkout's server on the shared table, and gives its address. */
  function serve(checkout: string): Promise<string> {
    const server = spawn(process.execPath, [join(checkout, 'dist/guidon.mjs'), 'serve', '--port', '0'], {
      env: { ...env, GUIDON_ADMIN_KEY: KEY, GUIDON_DYNAMODB_ENDPOINT: database.url },
    });
    const ended = once(server, 'close');
    stops.push(async () => server.kill() && ended);
    let output = '';
    return new Promise((listening, failed) => {
      server.stderr.on('data', (chunk) => (output += chunk));
      server.stdout.on('data', (chunk) => {
        output += chunk;
        if (output.includes('Ctrl-C')) listening(/listening on (\S+)/.exec(output)[1]);
      });
      ended.then(() => failed(new Error(output)), failed);
    });
  }

  beforeAll(async () => {
    mkdirSync(release);
    execFileSync('git', ['archive', '--output', join(scratch, 'release.tar'), RELEASE]);
    execFileSync('tar', ['-xf', '../release.tar'], { cwd: release });
    symlinkSync(resolve('node_modules'), join(release, 'node_modules'));
    build(release);
    build('.');
    database = await startDatabase();
    url = await serve('.');
  });
  afterAll(async () => {
    for (const stop of stops) await stop();
    await database?.close();
  });

  /** Runs it on the set `shop`, checks its exit code, and gives all that it printed. */
  async function guidon(line: string, exitCode = 0): Promise<string> {
    const args = line.split(' ');
    tried.add(args[0]).add(`${args[0]} ${args[1]}`);
    const options = { cwd: scratch, env: { ...env, GUIDON_URL: url, GUIDON_KEY: KEY, GUIDON_SET: 'shop' } };
    const { code, output } = await new Promise((done) => {
      execFile(process.execPath, [join(release, 'dist/guidon.mjs'), ...args], options, (error, stdout, stderr) =>
        done({ code: error?.code ?? 0, output: stdout + stderr }),
      );
    });
    expect(code, `guidon ${line}\n${output}`).toBe(exitCode);
    expect(output).not.toMatch(/\bundefined\b|\bNaN\b|\[object /);
    return output;
  }

  /** Each step is a command line, what it must print, and its exit code. */
  async function play(...steps: [string, string | RegExp, number?][]) {
    for (const [line, printed, exitCode] of steps) expect(await guidon(line, exitCode), line).toMatch(printed);
  }

  test('manages sets and keys', () =>
    play(
      ['sets create shop --time-zone Europe/Paris', 'Created the set shop (private, Europe/Paris)'],
      ['sets create live', 'Created the set live'],
      ['sets update live --public', '(public, UTC)'],
      ['sets list', /live +public +UTC/],
      ['keys create ci --role write --sets shop', /^guidon_\S{32}$/m],
      ['keys list', /ci +write +shop/],
      ['keys revoke ci', 'Revoked the key ci'],
    ));

  test('manages flags and aliases', () =>
    play(
      ['flags create pay --description Checkout --tag web', 'Created "pay" in "shop". It is off.'],
      ['flags on pay', 'nobody → everybody'],
      ['check pay --user ann --exit-code', /^on$/m],
      ['flags off pay', 'everybody → nobody'],
      ['check pay --user ann --exit-code', /^off$/m, 2],
      ['flags update pay --stale', 'Updated "pay"'],
      ['doctor --only stale --exit-code', /pay +stale/, 2],
      ['flags archive pay', 'Archived "pay"'],
      ['flags list --archived', /pay +archived/],
      ['flags revive pay', 'Revived "pay"'],
      ['flags show pay', 'description: Checkout'],
      ['flags show nothing', 'There is no', 1],
      ['aliases create preview --pin pay=on', '/alias/preview'],
      ['aliases list', /preview +never +pay=on/],
      ['check pay --set preview', /^on$/m],
      ['aliases remove preview', 'Removed the alias preview'],
    ));

  test('rolls out and ramps', () =>
    play(
      ['rollout pay 5 --on --hash unleash', '"pay" is at 5%'],
      ['ramp start pay 20 60@+1d 100@+2d', 'is at 20%. Its ramp is running'],
      ['flags list', '20% (ramp running)'],
      ['ramp pause pay', 'Its ramp is paused'],
      ['ramp show pay', /60% +\S+ +paused/],
      ['ramp resume pay', 'Its ramp is running'],
      ['check pay --user ann --at 2099-01-01T00:00:00Z', /^on$/m],
      ['explain pay --user ann --at 2099-01-01T00:00:00Z', /"pay" is on/],
    ));

  test('exports files that plan no change, and applies and imports files', async () => {
    await play(
      ['export --out flags.yaml', 'Wrote 1 flag'],
      ['export --out flags.json', 'Wrote 1 flag'],
      ['apply flags.yaml --prune --dry-run --json', '"changes": []'],
      ['apply flags.json --prune --dry-run --json', '"changes": []'],
      ['sets create copy', 'Created'],
      ['apply flags.yaml --set copy --dry-run', 'pay', 2],
      ['apply flags.yaml --set copy', 'pay'],
      ['ramp show pay --set copy', 'is at 20%. Its ramp is running'],
      ['export --set copy --out copy.yaml', 'Wrote 1 flag'],
      ['import flags.json --set default', /created/i],
      [`import ${join(release, 'test/fixtures/unleash-export.json')} --set default`, /created/i],
      ['schema', '"$schema"'],
      ['openapi', url],
    );
    expect(readFileSync(join(scratch, 'copy.yaml'), 'utf8')).toBe(readFileSync(join(scratch, 'flags.yaml'), 'utf8'));
  });

  test('promotes, reads history and restores', () =>
    play(
      ['diff shop live --exit-code', 'pay', 2],
      ['promote shop live', 'pay'],
      ['diff shop live --exit-code --json', '"changes": []'],
      ['ramp abort pay', '"pay" is at 5%.'],
      ['history pay', /root.*abort a ramp/],
      ['restore 2 pay', '5% → everybody'],
      ['sets delete live --yes', 'Deleted the set live'],
    ));

  test("leaves logs that the release's server reads and writes, but for one with a ramp", async () => {
    const old = `--url ${await serve(release)}`;
    await play(
      [`sets list ${old}`, /shop +private +Europe\/Paris/],
      [`flags list --set shop ${old}`, 'Stored data cannot be read', 3],
      ['sets create simple', 'Created'],
      ['flags create plain --on --set simple', 'Created'],
      [`history --set simple ${old}`, /root/],
      [`flags off plain --set simple ${old}`, 'everybody → nobody'],
      ['check plain --set simple', /^off$/m],
    );
  });

  test('has no command that was not tried', async () => {
    const listed = async (command: string) =>
      [...(await guidon(`help ${command}`.trim())).matchAll(/^ {2}([a-z][a-z-]*) (?: |[[<])/gm)].map(
        ([, name]) => name,
      );
    const commands = (await listed('')).filter((name) => !NOT_CLIENTS.includes(name));
    for (const group of ['sets', 'flags', 'aliases', 'keys', 'ramp']) {
      commands.push(...(await listed(group)).filter((name) => name !== 'help').map((name) => `${group} ${name}`));
    }
    expect(commands.length).toBeGreaterThan(40);
    expect(commands.filter((command) => !tried.has(command))).toEqual([]);
  });
});
