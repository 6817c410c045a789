import { expect, test } from 'vitest';
import { useGuidon } from '../support/guidon.ts';
import { flagFor } from '../support/requests.ts';
import { setWithCommand } from './command.ts';

const guidon = useGuidon({ demo: false });

const RULES = 'doctor --only mistake unusable';
const PASTED = [{ name: 'userWithId', parameters: { userIds: 'ann;bob' } }];

test('doctor finds mistakes and rules that cannot be evaluated, in stored flags and segments', async () => {
  const ramp = { steps: [{ percentage: 0.5, at: '2099-01-01T00:00:00Z' }] };
  const { cli, edit } = await setWithCommand(guidon, {
    flags: [
      { name: 'archived', archived: true, strategies: PASTED },
      { name: 'broken', strategies: [{ name: 'default', constraints: [{ contextName: 'a', operator: 'LIKE' }] }] },
      { name: 'pay', strategies: PASTED },
      { name: 'ramped', strategies: [{ name: 'canary', parameters: { percentage: 0 }, ramp }] },
      { name: 'scripted', strategies: [{ name: 'globalScript', parameters: { ref: 's' } }] },
    ],
  });
  await edit((draft) => {
    draft.segments.set('1', { id: 1, name: 'staff', description: '', constraints: [] });
    draft.scripts.set('s', { id: 's', name: '', description: '', source: { type: 'javascript', script: '' } });
  });

  const { json, code } = await cli(`${RULES} --json --exit-code`);
  expect(code).toBe(2);
  expect(json).toMatchObject([
    { flag: 'broken', finding: 'unusable', code: 'invalid_rule', path: 'strategies[0].constraints[0].operator' },
    { flag: 'pay', finding: 'mistake', code: 'pasted_list', path: 'strategies[0].parameters.userIds' },
    { flag: 'ramped', finding: 'mistake', code: 'fraction', path: 'strategies[0].ramp.steps[0].percentage' },
    { subject: { kind: 'segment', name: 'staff' }, finding: 'mistake', code: 'empty_segment', path: 'constraints' },
  ]);
  expect((await cli('doctor --only unusable --json')).json).toEqual(json.slice(0, 1));
  expect((await cli('doctor')).stdout).toMatch(/^segment "staff" +mistake +constraints: .* everybody is in it/m);
});

test('doctor finds nothing in sound rules, with a key that can only read', async () => {
  const { cli, newKey } = await setWithCommand(guidon, { flags: [flagFor('pro', 'plan', 'pro')] });
  const env = { GUIDON_KEY: await newKey('read') };
  expect(await cli('doctor --exit-code', { env })).toMatchObject({ code: 0, stdout: 'Nothing was found in 1 flag.\n' });
});

test('doctor says why a flag is not portable', async () => {
  const strategies = [{ name: 'canary', parameters: { percentage: 10 } }];
  const { cli, get } = await setWithCommand(guidon, { flags: [{ name: 'f', strategies }] });
  const { portableReason } = (await get('/api/admin/features/f')).body;
  expect(portableReason).toContain('canary');
  expect((await cli('doctor --json')).json).toMatchObject([{ code: 'not_portable', detail: portableReason }]);
});

test('doctor --store reads the logs, needs an admin, and takes no other findings', async () => {
  const { cli, newKey } = await setWithCommand(guidon, { flags: [{ name: 'f' }] });
  const { code, json } = await cli('doctor --store --exit-code --json', { env: { GUIDON_KEY: await newKey('admin') } });
  expect({ code, ...json }).toMatchObject({ code: 0, logs: 1, problems: [] });
  expect((await cli('doctor --store', { env: { GUIDON_KEY: await newKey('write') } })).stderr).toContain('admin');
  expect(await cli('doctor --store --only stale')).toMatchObject({
    code: 1,
    stderr: expect.stringContaining('--only'),
  });
});

test('check sends a repeated property as a list', async () => {
  const { cli } = await setWithCommand(guidon, { flags: [flagFor('f', 'groups', 'staff')] });
  expect((await cli('check f -p groups=staff -p groups=beta')).stdout).toBe('on\n');
  expect((await cli('check f -p groups=alpha -p groups=beta')).stdout).toBe('off\n');
});
