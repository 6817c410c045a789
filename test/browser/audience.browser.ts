import { expect, it } from 'vitest';
import { useGuidon } from '../support/guidon.ts';
import { field, follow, press, save, saveDespite, sees } from './chromium.ts';
import { fill, useEditing } from './editing.ts';

const guidon = useGuidon();
const edit = useEditing(guidon);

const FLAG = '/api/admin/features/f';
const among = (contextName: string, ...values: string[]) => [{ contextName, operator: 'IN', values }];
const canary = (percentage: number, fields = {}) => ({ name: 'canary', parameters: { percentage }, ...fields });
const FOR_PROS = { enabled: true, strategies: [{ name: 'default', constraints: among('plan', 'pro') }] };
const STEPS = [{ percentage: 50 }, { percentage: 70, at: '2099-07-01T08:00:00Z' }];

async function editRamped(view?: string, others = []) {
  const strategies = [canary(10, { constraints: among('country', 'GB', 'FR') }), ...others];
  const editing = await edit({ enabled: true, strategies }, view);
  await editing.set.put(`${FLAG}/ramp`, { steps: STEPS });
  await editing.page.reload();
  return editing;
}

it("narrows a ramp's steps with their rollout", async () => {
  const { page, strategies } = await editRamped();
  await press(page, 'Remove FR');
  await save(page);
  expect(
    (await strategies()).map(({ parameters, constraints }) => [parameters.percentage, constraints[0].values]),
  ).toEqual([
    [10, ['GB']],
    [50, ['GB']],
    [70, ['GB']],
  ]);
});

it('narrows the steps of a ramp that somebody started during the edit', async () => {
  const { set, page, strategies } = await edit({
    enabled: true,
    strategies: [canary(10, { constraints: among('country', 'GB', 'FR') })],
  });
  await press(page, 'Remove FR');
  await set.put(`${FLAG}/ramp`, { steps: STEPS });
  await press(page, 'Save');
  await sees(page.locator('.mine'), 'removed "FR"');
  await press(page, 'Apply mine on top');
  await sees(page, 'Saved f.');
  expect((await strategies()).map(({ constraints }) => constraints[0].values)).toEqual([['GB'], ['GB'], ['GB']]);
});

it('brings back no ramp that somebody aborted during the edit', async () => {
  const { set, page, stored } = await editRamped();
  await press(page, 'Remove FR');
  await set.post(`${FLAG}/ramp/abort`);
  await press(page, 'Save');
  await press(page, 'Apply mine on top');
  await sees(page, 'Saved f.');
  expect((await stored()).strategies).toMatchObject([canary(10, { constraints: among('country', 'GB') })]);
});

it('moves and removes a rollout together with its steps', async () => {
  const { page, strategies } = await editRamped(undefined, [{ name: 'userWithId', parameters: { userIds: 'ada' } }]);
  const names = async () => (await strategies()).map(({ name }) => name);
  await press(page, 'Move strategy 4 up');
  await save(page);
  expect(await names()).toEqual(['userWithId', 'canary', 'canary', 'canary']);
  await press(page, 'Remove strategy 2 and its ramp');
  await saveDespite(page, 'This ends the ramp');
  expect(await names()).toEqual(['userWithId']);
});

it("asks whom a targeted flag's slider is for, and writes nothing until it is told", async () => {
  const { set, page, stored } = await edit(FOR_PROS, 'flags');
  await set.patch(`/set/${set.name}`, { rolloutHash: 'unleash' });
  const before = await stored();
  await field(page, 'f rollout').fill('80');
  await sees(page.getByRole('dialog'), 'plan is one of pro');
  expect(await page.getByRole('button', { name: 'Roll out' }).isDisabled()).toBe(true);
  await press(page, 'Cancel');
  await expect.poll(() => field(page, 'f rollout').inputValue()).toBe('0');
  expect(await stored()).toEqual(before);

  async function rollOut(label: string, notice: string) {
    await field(page, 'f rollout').fill('80');
    await field(page, 'A percentage of').selectOption({ label });
    await press(page, 'Roll out');
    await sees(page, notice);
    return (await stored()).strategies.map(({ parameters, constraints }) => [Number(parameters.rollout), constraints]);
  }
  expect(await rollOut('Only the users of strategy 1', 'f is at 80% of a group.')).toEqual([
    [80, among('plan', 'pro')],
  ]);
  await press(page, 'Undo');
  await sees(page, 'Undone.');
  expect((await rollOut('All users, whatever the rules say', 'f is at 80% plus 1 rule.'))[1]).toEqual([80, []]);
});

it('starts no ramp on a targeted flag until it is told whom it is for', async () => {
  const { set, page, strategies } = await edit({ ...FOR_PROS, enabled: false }, 'flags/f/ramp');
  await set.patch(`/set/${set.name}`, { rolloutHash: 'unleash' });
  await press(page, 'Plan a ramp');
  await sees(page, 'also lets in users whom these rules keep out');
  expect(await page.getByRole('button', { name: 'Start ramp' }).isDisabled()).toBe(true);
  await field(page, 'A percentage of').selectOption({ label: 'Only the users of strategy 1' });
  await press(page, 'Start ramp');
  await sees(page, 'The ramp is running, at 5%');
  expect((await strategies()).map(({ constraints }) => constraints[0].values)).toEqual(Array(4).fill(['pro']));
});

it('offers to save a draft before it switches a flag on', async () => {
  const { page, stored } = await edit();
  await fill(page, { Kind: { value: 'userWithId' }, 'User ids': ['ada'] });
  await field(page, 'f on').click();
  await sees(page.getByRole('dialog'), 'it would be on for everybody');
  await press(page, 'Cancel');
  await expect.poll(() => field(page, 'f on').isChecked()).toBe(false);
  expect((await stored()).enabled).toBe(false);
  await field(page, 'f on').click();
  await press(page, 'Save and turn on');
  await sees(page, 'f is on for those whom its rules let in.');
  expect(await stored()).toMatchObject({ enabled: true, strategies: [{ parameters: { userIds: 'ada' } }] });
});

it('says that a ramp goes on when its flag is switched off, and where it is before it is switched on', async () => {
  const { page, stored } = await editRamped();
  await field(page, 'f on').click();
  await sees(page, 'f is off.');
  await sees(page, /Pause it/);
  await page.clock.setFixedTime('2099-08-01T00:00:00Z');
  await field(page, 'f on').click();
  await sees(page.getByRole('dialog'), 'on at once for 70% of a group');
  expect((await stored()).enabled).toBe(false);
  await press(page, 'Turn on');
  await sees(page, 'f is on for 70% of a group.');
  expect((await stored()).enabled).toBe(true);
});

it("switches off past somebody else's edit and a draft, keeps both, and asks before undoing that", async () => {
  const { set, page, stored } = await edit({ enabled: true, strategies: [canary(10)] });
  await field(page, 'Description').fill('unsaved');
  await set.put(`${FLAG}/rollout`, { percentage: 90 });
  const theirs = await stored();
  await field(page, 'f on').click();
  await sees(page, 'f is off.');
  expect(await stored()).toEqual({ ...theirs, enabled: false });
  expect(await field(page, 'Description').inputValue()).toBe('unsaved');
  await press(page, 'Discard');
  await press(page, 'Undo');
  await sees(page.getByRole('dialog'), '10 → 90');
});

it('plans again from the steps to come', async () => {
  const { set, page } = await editRamped('flags/f/ramp');
  const ramp = async () => (await set.get(`${FLAG}/ramp`)).body.ramp;
  const before = await ramp();
  await press(page, 'Plan again');
  await press(page, 'Start ramp');
  await sees(page, 'The ramp has started.');
  expect(await ramp()).toEqual(before);
});

it('says that an abort will turn a flag off again', async () => {
  const { set, page, stored } = await edit({ strategies: [canary(20)] }, 'flags/f/ramp');
  await set.put(`${FLAG}/ramp`, { steps: STEPS });
  await page.reload();
  await press(page, 'Abort');
  await sees(page, /from 50% to 20%.*The flag goes off/);
  expect((await stored()).enabled).toBe(true);
  await press(page, 'Abort ramp');
  await sees(page, 'No ramp');
  expect(await stored()).toMatchObject({ enabled: false, strategies: [canary(20)] });
});

it('warns of ids that were typed as one, and splits them when asked', async () => {
  const { page, stored } = await edit();
  await fill(page, { Kind: { value: 'userWithId' }, 'User ids': ['ada bob'] });
  await sees(page, '"ada bob" is one user id');
  await press(page, 'Split');
  await save(page);
  expect((await stored()).strategies[0].parameters.userIds).toBe('ada,bob');
});

it('names segments and words dependencies in the history', async () => {
  const { set, page } = await edit({}, 'flags/f/history');
  const strategies = [{ name: 'default' }, canary(5, { segments: [1] })];
  await set.put(FLAG, { strategies, dependencies: [{ feature: 'parent', enabled: false }] });
  await page.reload();
  await sees(page, 'only in staff');
  await sees(page, 'parent must be off');
});

it('says first that a restore or a promotion would undo a kill', async () => {
  const fields = { enabled: true, strategies: [canary(20)] };
  const source = await guidon.newSet({ flags: [{ name: 'f', ...fields }] });
  const { set, page } = await edit(fields, 'history');
  await set.post(`${FLAG}/toggle/off`);
  await page.reload();
  const warning = page.getByRole('region', { name: 'Who has each flag' }).locator('.warning');
  await press(page, 'Restore revision 3');
  expect(await warning.innerText()).toBe('"f" is switched on: nobody → 20%');
  await press(page, 'Cancel');
  await follow(page, 'Promote');
  await field(page, 'From').selectOption(source.name);
  await press(page, 'Review all');
  expect(await warning.innerText()).toBe('"f" is switched on: nobody → 20%');
});

it('asks before a reload loses a draft', async () => {
  const { page } = await edit();
  await field(page, 'Description').pressSequentially('mine');
  const asked = page.waitForEvent('dialog');
  await page.evaluate(() => void setTimeout(() => location.reload()));
  const dialog = await asked;
  expect(dialog.type()).toBe('beforeunload');
  await dialog.dismiss();
  expect(await field(page, 'Description').inputValue()).toBe('mine');
});
