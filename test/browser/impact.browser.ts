import { expect, it } from 'vitest';
import { useGuidon } from '../support/guidon.ts';
import { field, follow, press, save, saveDespite, sees } from './chromium.ts';
import { CODE, fill, useEditing } from './editing.ts';

const guidon = useGuidon();
const edit = useEditing(guidon);

const FLAG = '/api/admin/features/f';
const LATER = '2099-07-01T08:00:00Z';
const constraints = [{ contextName: 'plan', operator: 'IN', values: ['pro'] }];
const on = (...strategies) => ({ enabled: true, strategies });
const canary = (percentage: number, fields = {}) => ({ name: 'canary', parameters: { percentage }, ...fields });
const child = (fields = {}) => ({ name: 'child', enabled: true, dependencies: [{ feature: 'f', ...fields }] });
const OVERRIDABLE = { requestToggle: { versions: 1, defaultVersion: 1, overridable: true } };

/** Reads a question, and checks that nothing is written before it is answered or after it is cancelled. */
async function expectQuestion({ set, page }, act: () => Promise<unknown>, ...texts: (string | RegExp)[]) {
  const { revision } = await set.stored();
  await act();
  for (const text of texts) await sees(page.getByRole('dialog'), text);
  await press(page, 'Cancel');
  await page.getByRole('dialog').waitFor({ state: 'detached' });
  expect((await set.stored()).revision).toBe(revision);
}

it('asks before an edit gives a targeted flag to everybody, keeps the draft, and warns only once', async () => {
  const editing = await edit(on({ name: 'default', constraints }));
  const { page, stored } = editing;
  await press(page, 'Remove constraint 1');
  await expectQuestion(editing, () => press(page, 'Save'), '"f": selected users → everybody', 'loses what limited it');
  await saveDespite(page, 'loses what limited it');
  expect((await stored()).strategies[0].constraints).toEqual([]);
  expect(await page.getByRole('log').locator('span').allInnerTexts()).toEqual([
    'Saved f.\n"f": selected users → everybody',
  ]);
});

it('saves at once where there is no warning, and says who has the flag now', async () => {
  const { page } = await edit(on(canary(10)));
  await field(page, 'Percentage').fill('25');
  await save(page);
  await sees(page.getByRole('log'), '"f": 10% → 25%');
});

it('says that users change places', async () => {
  const editing = await edit(on(canary(50)));
  await field(editing.page, 'Salt').fill('pepper');
  await expectQuestion(editing, () => press(editing.page, 'Save'), '"f": 50%, with users changing places');
});

it('asks again when an edit elsewhere alters the impact that was agreed to', async () => {
  const { set, page, stored } = await edit(on({ name: 'default', constraints }));
  await press(page, 'Remove constraint 1');
  await press(page, 'Save');
  await sees(page.getByRole('dialog'), 'loses what limited it');
  await set.post('/api/admin/features', child());
  await press(page, 'Save anyway');
  await sees(page.getByRole('dialog'), '"child": selected users → everybody');
  expect((await stored()).strategies[0].constraints).toEqual(constraints);
  await set.put('/api/admin/features/parent', { description: 'of no consequence' });
  await press(page, 'Save anyway');
  await sees(page, 'Saved f.');
});

it('switches off with its first request, and tells who is still served and what else goes off', async () => {
  const { set, page } = await edit({ enabled: true, ...OVERRIDABLE }, 'flags/f', [child()]);
  await set.post(`/set/${set.name}/aliases`, { alias_id: 'board', overrides: { f: true } });
  const first = page.waitForRequest((request) => request.method() !== 'GET');
  await field(page, 'f on').click();
  expect([new URL((await first).url()).search, (await first).postDataJSON()]).toEqual(['', { enabled: false }]);
  await sees(page.getByRole('log'), 'everybody → nobody, except through the alias "board" and the toggle header');
  await sees(page.getByRole('log').locator('.warning'), 'is still served to callers of the alias "board"');
  await sees(page.getByRole('log').locator('.warning'), 'Flag "child" goes off, because it depends on "f"');
  await page.reload();
  await sees(page, 'Off, except through the alias board and the toggle header');
});

it('asks before a switch or a slider takes another flag from everybody', async () => {
  const off = await edit({}, 'flags', [child({ enabled: false })]);
  await expectQuestion(
    off,
    () => field(off.page, 'f on').click(),
    'Flag "child" goes off',
    '"child": everybody → nobody',
  );
  await expect.poll(() => field(off.page, 'f on').isChecked()).toBe(false);

  const some = await edit(on(canary(40)), 'flags', [child()]);
  await expectQuestion(some, () => field(some.page, 'f rollout').fill('0'), 'Flag "child" goes off');
  await expect.poll(() => field(some.page, 'f rollout').inputValue()).toBe('40');
});

it("says what a ramp's controls and a restore do later, on the reader's clock", async () => {
  const editing = await edit(on(canary(10, { ramp: { steps: [{ percentage: 100, at: LATER }] } })), 'flags/f/ramp');
  const { page } = editing;
  await press(page, 'Pause');
  await sees(page.getByRole('log'), 'from 1 Jul 2099, 10:00, everybody → 10%');
  await expectQuestion(editing, () => press(page, 'Resume'), 'from 1 Jul 2099, 10:00, 10% → everybody');
  await follow(page.getByRole('navigation', { name: 'Flag' }), 'History');
  await expectQuestion(
    editing,
    () => press(page, 'Restore revision 1'),
    'from 1 Jul 2099, 10:00, 10% → everybody',
    'set going again: it goes to 100% at 1 Jul 2099, 10:00.',
  );
});

it('says that a promotion would move users', async () => {
  const rollout = { name: 'flexibleRollout', parameters: { rollout: '50', groupId: 'f' } };
  const source = await guidon.newSet({ flags: [{ name: 'f', ...on(rollout) }] });
  const editing = await edit(on(canary(50)), `promote?from=${source.name}`);
  const review = () => press(editing.page, 'Review all');
  await expectQuestion(editing, review, 'with users changing places', 'users who have it lose it');
});

it('previews the flags that a segment changes, also under a new name', async () => {
  const editing = await edit(on({ name: 'default' }), 'segments/1');
  const { set, page, content } = editing;
  await set.put('/api/admin/segments/1', { constraints });
  await set.put(FLAG, on({ name: 'default', segments: [1] }));
  await page.reload();
  await fill(page, { Invert: true });
  await expectQuestion(editing, () => press(page, 'Save'), '"f": selected users, by changed rules');
  await fill(page, { Name: 'crew' });
  await press(page, 'Remove constraint 1');
  await saveDespite(page, 'Flag "f" loses what limited it');
  expect([...(await content()).segments.values()]).toMatchObject([{ name: 'crew', constraints: [] }]);
});

it('previews the flags that editing or deleting a script changes', async () => {
  const editing = await edit({}, 'scripts/shared');
  const { set, page } = editing;
  await set.put(FLAG, on({ name: 'globalScript', parameters: { ref: 'shared' } }));
  await page.reload();
  await expectQuestion(editing, () => press(page, 'Delete'), 'will count as off', '"f": selected users → nobody');
  await fill(page, { Code: CODE.replace('{ enabled(); }', '{}') });
  await expectQuestion(editing, () => press(page, 'Save'), '"f": selected users, by changed rules');
});

it('says who loses a flag that is archived, and who is served one that is revived', async () => {
  const editing = await edit({ ...on(canary(30)), ...OVERRIDABLE });
  const { page, stored } = editing;
  await press(page, 'Archive');
  await sees(page.getByRole('dialog'), '"f" is switched off: 30% → nobody');
  await press(page.getByRole('dialog'), 'Archive');
  await sees(page, 'Archived f.');
  await follow(page, 'Archive');
  await expectQuestion(editing, () => press(page, 'Revive f'), 'except through the toggle header');
  await press(page, 'Revive f');
  await press(page.getByRole('dialog'), 'Revive');
  await sees(page, 'f is back in the list.');
  expect(await stored()).toMatchObject({ archived: false, enabled: false });
});

it('says why a flag that another needs cannot be archived', async () => {
  const { page, stored } = await edit({}, 'flags/f', [child()]);
  await press(page, 'Archive');
  await sees(page.getByRole('log'), 'Flag "child" depends on "f"');
  expect((await stored()).archived).toBe(false);
});

it("asks before a new time zone moves a flag's hours", async () => {
  const editing = await edit(on({ name: 'hourRange', parameters: { start: '9:00', end: '17:00' } }), 'settings');
  const { set, page } = editing;
  const zone = async () => (await set.get('/api/admin/sets')).body.sets.find(({ name }) => name === set.name).timeZone;
  await field(page, 'Time zone').selectOption('Asia/Tokyo');
  await expectQuestion(editing, () => press(page, 'Save'), 'now read in Asia/Tokyo and not in UTC');
  expect(await zone()).toBe('UTC');
  await press(page, 'Save');
  await press(page, 'Save anyway');
  await expect.poll(zone).toBe('Asia/Tokyo');
});
