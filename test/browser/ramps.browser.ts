import { expect, it } from 'vitest';
import { useGuidon } from '../support/guidon.ts';
import { field, follow, goTo, press, save, saveDespite, sees } from './chromium.ts';
import { fill, useEditing } from './editing.ts';

const edit = useEditing(useGuidon());

const FLAG = '/api/admin/features/f';
const PAST = { percentage: 50, at: '2020-01-01T00:00:00.000Z' };
const TO_COME = { percentage: 70, at: '2099-07-01T08:00:00.000Z' };
const canary = (percentage: number, fields = {}) => ({ name: 'canary', parameters: { percentage }, ...fields });
const ramped = (fields = {}) => canary(10, { ramp: { steps: [PAST, TO_COME] }, ...fields });
const pros = { name: 'default', constraints: [{ contextName: 'plan', operator: 'IN', values: ['pro'] }] };

it('shows a ramp inside its one strategy whatever its steps are called, and writes it as data', async () => {
  const { set, page, group, stored, strategies } = await edit({ enabled: true, strategies: [ramped(), pros] });
  await set.put(FLAG, { strategies: (await strategies()).map(({ title: _title, ...strategy }) => strategy) });
  await set.put('/api/admin/segments/1', { constraints: pros.constraints });
  await page.reload();
  await sees(group('Strategy 1'), 'Its ramp is running, at 50%.');
  expect(await page.locator('.strategy h3').allInnerTexts()).toEqual(['1. Canary', '4. Everyone']);
  expect(await group('Strategy 1').getByRole('listitem').allTextContents()).toEqual([
    '2.50%1 Jan 2020, 01:00reached',
    '3.70%1 Jul 2099, 10:00scheduled',
  ]);

  await fill(group('Strategy 1'), { 'Only in staff': true });
  const sent = page.waitForRequest((request) => request.method() === 'PUT');
  await save(page);
  const expected = [ramped({ segments: [1] }), pros];
  expect((await sent).postDataJSON().strategies).toMatchObject(expected);
  expect((await stored()).strategies).toMatchObject(expected);
});

it('takes no strategy for a step because of its title', async () => {
  const constraints = [{ contextName: 'currentTime', operator: 'DATE_AFTER', value: TO_COME.at }];
  const { page } = await edit({ strategies: [pros, canary(30, { title: 'Ramp step', constraints })] });
  expect(await page.locator('.strategy h3').allInnerTexts()).toEqual(['1. Everyone', '2. Ramp step']);
  await follow(page, 'Ramp');
  await sees(page, 'No ramp');
});

it('gives a strategy after a ramp one number in the editor, a conflict and the history', async () => {
  const { set, page, group } = await edit({ enabled: true, strategies: [ramped(), pros] });
  await fill(group('Strategy 4'), { Values: ['team'] });
  await set.post(`${FLAG}/ramp/pause`);
  await press(page, 'Save');
  await sees(page.locator('.mine'), 'strategy 4 › constraint 1 › values');
  await press(page, 'Apply mine on top');
  await sees(group('Strategy 1'), 'Its ramp is paused');
  await follow(page.getByRole('navigation', { name: 'Flag' }), 'History');
  await sees(page, 'strategy 4 › constraint 1 › values');
});

it('rolls out within the chosen rule when a disabled ramp stands before it, and leaves that ramp alone', async () => {
  const { set, page, stored } = await edit({ enabled: true, strategies: [ramped({ disabled: true }), pros] });
  await set.patch(`/set/${set.name}`, { rolloutHash: 'canary' });
  const [disabled] = (await stored()).strategies;
  await field(page, 'Description').fill('mine');
  await save(page);
  await field(page, 'f rollout').fill('80');
  await field(page, 'A percentage of').selectOption({ label: 'Only the users of strategy 4' });
  await press(page, 'Roll out');
  await sees(page, 'f is at 80% of a group.');
  expect((await stored()).strategies).toMatchObject([disabled, canary(80, { constraints: pros.constraints })]);
  expect((await stored()).strategies[0].ramp).toEqual(disabled.ramp);
});

it('ends a ramp where it is', async () => {
  const { page, strategies } = await edit({ enabled: true, strategies: [ramped()] });
  await press(page, 'End it at 50%');
  await saveDespite(page, 'from 1 Jul 2099, 10:00, 70% → 50%');
  expect(await strategies()).toMatchObject([canary(50)]);
});

it("warns before a draft of another kind ends somebody's new ramp", async () => {
  const { set, page, strategies } = await edit({ enabled: true, strategies: [canary(10)] });
  await fill(page, { Kind: { value: 'userWithId' }, 'User ids': ['ada'] });
  await set.put(`${FLAG}/ramp`, { steps: [TO_COME] });
  await press(page, 'Save');
  await press(page, 'Apply mine on top');
  await sees(page.getByRole('dialog'), 'This ends the ramp');
  await press(page, 'Save anyway');
  await sees(page, 'Saved f.');
  expect(await strategies()).toMatchObject([{ name: 'userWithId' }]);
});

it('shows the share that a percentage truly reaches', async () => {
  const half = { name: 'half', strategies: [{ name: 'flexibleRollout', parameters: { rollout: '0.5' } }] };
  const { set, page } = await edit({ strategies: [canary(0.1)] }, 'flags', [half]);
  expect(await page.locator('.rollout > span').allInnerTexts()).toEqual(['1%', '0%', '100%']);
  await follow(page, 'f');
  await sees(page, '% (in effect 1%)');
  await goTo(page, `sets/${set.name}/flags/half`);
  await sees(page, '% (in effect 0%)');
});

it('gives a first rollout the hash that the API would, as the settings say', async () => {
  const { set, page, content } = await edit({}, 'flags', [{ name: 'g' }, { name: 'h' }]);
  const kindOf = async (name: string) => (await content()).flags.get(name).strategies[0].name;
  const setting = async () => (await set.get('/api/admin/sets')).body.sets.find(({ name }) => name === set.name);
  async function choose(rolloutHash?: string) {
    await follow(page, 'Settings');
    await field(page, 'New rollouts').selectOption({ value: rolloutHash ?? '' });
    await press(page, 'Save');
    await expect.poll(async () => (await setting()).rolloutHash).toBe(rolloutHash);
    await follow(page, 'Flags');
  }
  async function slide(name: string) {
    await field(page, `${name} rollout`).fill('20');
    await sees(page, `${name} is at 20%`);
    return kindOf(name);
  }

  await field(page, 'f rollout').fill('20');
  await sees(page.getByRole('dialog'), "Unleash's server SDKs will no longer agree");
  await press(page, 'Roll out anyway');
  await expect.poll(() => kindOf('f')).toBe('canary');
  await choose('unleash');
  expect(await slide('g')).toBe('flexibleRollout');
  await choose('canary');
  expect(await slide('h')).toBe('canary');

  await choose(undefined);
  await goTo(page, `sets/${set.name}/flags/parent/ramp`);
  await press(page, 'Plan a ramp');
  await sees(page, 'The new rollout is a Gradual rollout');
  await press(page, 'Start ramp');
  await expect.poll(() => kindOf('parent')).toBe('flexibleRollout');
});

it("gives a new Unleash rollout the flag's name as its group, and a stored one keeps having none", async () => {
  const groupless = { name: 'gradualRolloutUserId', parameters: { percentage: 30 } };
  const { page, group, stored } = await edit({ strategies: [groupless] });
  await fill(page, { Kind: { value: 'flexibleRollout' }, Percentage: '30' });
  await press(page, 'Add strategy');
  await fill(group('Strategy 2'), { Kind: { value: 'flexibleRollout' }, Percentage: '5' });
  await save(page);
  expect((await stored()).strategies.map(({ parameters }) => parameters.groupId)).toEqual([undefined, 'f']);
});
