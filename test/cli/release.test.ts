import { expect, test } from 'vitest';
import { useGuidon } from '../support/guidon.ts';
import { setWithCommand } from './command.ts';

const guidon = useGuidon();

test('rollout gives a flag to a share of users, and a dry run does not', async () => {
  const { cli, revision, name } = await setWithCommand(guidon, { flags: [{ name: 'a' }] });
  expect((await cli('rollout a 10% --on --dry-run')).stdout).toContain('"a" would be at 10%');
  expect(await revision()).toBe(1);
  expect((await cli('rollout a 10 --on')).stdout.split('\n')).toEqual([
    '"a" is at 10%.',
    'Who has each flag, before and after:',
    '! "a" is switched on: nobody → 10%',
    `Committed 1 change to "${name}" as revision 2.`,
    '',
  ]);
  expect((await cli('check a -u me')).stdout + (await cli('check a -u me2')).stdout).toBe('on\noff\n');
});

test.each(['0.5', '101', '1e1', 'half', '10,5'])('%s is no percentage', async (share) => {
  const { cli, revision } = await setWithCommand(guidon, { flags: [{ name: 'a' }] });
  expect(await cli(`rollout a ${share}`)).toMatchObject({
    code: 1,
    stderr: expect.stringContaining('whole percentage'),
  });
  expect(await revision()).toBe(1);
});

test('a ramp is scheduled, paused, resumed and aborted', async () => {
  const { cli } = await setWithCommand(guidon, { flags: [{ name: 'a' }] });
  await cli('ramp a 5 25%@+2d 100@2099-07-01T09:00 --time-zone Europe/London --on');
  expect((await cli('ramp show a')).stdout).toMatch(/^100% +2099-07-01T08:00:00.000Z +scheduled$/m);
  expect((await cli('flags')).stdout).toContain('5% (ramp running)');
  const later = async () => (await cli('check a -u me2 --at +3d')).stdout;
  expect(await later()).toBe('on\n');
  expect((await cli('ramp pause a')).stdout).toContain('Its ramp is paused.');
  expect(await later()).toBe('off\n');
  await cli('ramp resume a');
  expect(await later()).toBe('on\n');
  expect((await cli('ramp abort a --json')).json).not.toHaveProperty('ramp');
  expect(await later()).toBe('off\n');
});

test('history shows each difference, and restore undoes it in a new commit', async () => {
  const { cli, flag, name } = await setWithCommand(guidon, { flags: [{ name: 'a' }, { name: 'b' }] });
  await cli('flags on a');
  await cli('flags on b');
  expect((await cli('history a -n 1')).stdout).toMatch(
    /^Revision 2, .* by root: .*\n {2}~ update flag "a"\n +enabled: false → true\n/,
  );
  expect((await cli('history --from 2 --json')).json.entries.map(({ revision }) => revision)).toEqual([2, 1]);

  expect((await cli('restore 1 --dry-run')).stdout).toContain(
    `2 changes to "${name}" against revision 3. Nothing was committed.`,
  );
  expect((await cli('restore 1 a')).stdout).toContain(`Committed 1 change to "${name}" as revision 4.`);
  expect([(await flag('a')).enabled, (await flag('b')).enabled]).toEqual([false, true]);
});

test('diff previews what promote then commits', async () => {
  const source = await setWithCommand(guidon, { flags: [{ name: 'a', enabled: true }, { name: 'b' }] });
  const target = await setWithCommand(guidon, { flags: [{ name: 'own' }] });
  const sets = `${source.name} ${target.name}`;
  expect(await source.cli(`diff ${sets}`)).toMatchObject({
    code: 0,
    stdout: expect.stringMatching(/create flag "b".*left alone: "own"/s),
  });
  expect((await source.cli(`diff ${sets} --exit-code`)).code).toBe(2);
  await source.cli(`promote ${sets} a`);
  expect([...(await target.stored()).content.flags.keys()].sort()).toEqual(['a', 'own']);
  expect((await source.cli(`diff ${sets} a --exit-code`)).code).toBe(0);
});

test('a promotion or a restore is refused if the set changes while its plan is on the screen', async () => {
  const source = await setWithCommand(guidon, { flags: [{ name: 'a' }] });
  const { cli, name, seed, flag } = await setWithCommand(guidon, { flags: [{ name: 'own' }] });
  for (const args of [`promote ${source.name} ${name}`, 'restore 0']) {
    const input = () => seed([{ name: 'own', description: args }]).then(() => 'yes\n');
    expect(await cli(args, { isTTY: true, input })).toMatchObject({ code: 4 });
    expect([await flag('a'), (await flag('own')).description]).toEqual([undefined, args]);
  }
});

test.each(['rollout a 20', 'ramp a 20 100@+1d'])('%s leaves a killed flag off, and says so', async (args) => {
  const { cli, flag } = await setWithCommand(guidon, { flags: [{ name: 'a' }] });
  expect((await cli(args)).stdout).toContain('It is still off, so nobody has it. Add --on');
  expect((await flag('a')).enabled).toBe(false);
});

test('switching a flag off names the set, and the flag that everybody gains by it', async () => {
  const free = { name: 'free', enabled: true, dependencies: [{ feature: 'pro', enabled: false }] };
  const { cli, name } = await setWithCommand(guidon, { flags: [{ name: 'pro', enabled: true }, free] });
  expect((await cli('flags')).stdout).toContain('everybody, depends on pro being off');
  expect((await cli('flags off pro')).stdout.split('\n').slice(2, -1)).toEqual([
    '! "free": nobody → everybody',
    '  "pro" is switched off: everybody → nobody',
    `Committed 1 change to "${name}" as revision 2.`,
  ]);
});

test('a segment with no constraints shows as everybody, in the plan and in the list', async () => {
  const { cli } = await setWithCommand(guidon);
  const input = `guidon: 1
segments: [{id: 1, name: staff, constraints: []}]
features: [{name: a, enabled: true, strategies: [{name: default, segments: [1]}]}]`;
  expect((await cli('apply -', { input })).stdout).toContain('! "a" is switched on: nobody → everybody');
  expect((await cli('flags')).stdout).toMatch(/^a +on +everybody$/m);
});

test('check notes a flag that does not exist, and not one that is merely off', async () => {
  const { cli } = await setWithCommand(guidon, { flags: [{ name: 'checkout' }] });
  const stderr = 'note: the set has no flag "chekout". Did you mean "checkout"?\n';
  expect(await cli('check chekout')).toMatchObject({ code: 0, stdout: 'off\n', stderr });
  expect(await cli('check checkout')).toMatchObject({ code: 0, stdout: 'off\n', stderr: '' });
});
