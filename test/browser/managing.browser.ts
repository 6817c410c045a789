import { expect, it } from 'vitest';
import { useGuidon } from '../support/guidon.ts';
import { field, follow, goTo, press, save, sees } from './chromium.ts';
import { CODE, fill, useEditing } from './editing.ts';

const guidon = useGuidon();
const edit = useEditing(guidon);

it('creates, edits and deletes a segment and a global script', async () => {
  const { page, content } = await edit({}, 'segments');
  await press(page, 'New segment');
  await field(page, 'Name').fill('beta');
  await press(page, 'Create segment');
  await press(page, 'Add constraint');
  await fill(page, { Field: 'userId', Values: ['ada'] });
  await save(page);
  expect((await content()).segments.get('2').constraints).toEqual([
    { contextName: 'userId', operator: 'IN', values: ['ada'] },
  ]);
  await press(page, 'Delete');
  await press(page, 'Delete segment');
  await sees(page, 'Deleted beta.');

  await follow(page, 'Scripts');
  await press(page, 'New script');
  await field(page, 'Name').fill('mine');
  await press(page, 'Create script');
  await fill(page, { Title: 'Mine', Code: CODE });
  await save(page);
  expect((await content()).scripts.get('mine')).toMatchObject({ name: 'Mine', source: { script: CODE } });
  await press(page, 'Delete');
  await press(page, 'Delete script');
  await sees(page, 'Deleted mine.');
  const { segments, scripts } = await content();
  expect([...segments.keys(), ...scripts.keys()]).toEqual(['1', 'shared']);
});

it('plans, pauses, resumes and aborts a ramp', async () => {
  const { set, page, group } = await edit({}, 'flags/f/ramp');
  const state = async () => (await set.get('/api/admin/features/f/ramp')).body;
  await press(page, 'Plan a ramp');
  await fill(group('step 2'), { Percentage: '30', From: '2099-07-01T09:00' });
  await fill(group('step 3'), { From: '2099-07-04T09:00' });
  await field(page, 'Time zone').selectOption('Europe/London');
  await press(page, 'Start ramp');
  await press(page, 'Start anyway');
  await sees(page, 'The ramp is running, at 5%');
  expect((await state()).ramp.steps[1]).toEqual({ percentage: 30, at: '2099-07-01T08:00:00.000Z', state: 'scheduled' });
  await press(page, 'Pause');
  await sees(page, 'The ramp is paused, at 5%');
  await press(page, 'Resume');
  await press(page, 'Resume ramp');
  await sees(page, 'The ramp is running, at 5%');
  await press(page, 'Abort');
  await press(page, 'Abort ramp');
  await sees(page, 'No ramp');
  expect(await state()).toEqual({ name: 'f', enabled: false, percentage: 0, newRolloutHash: 'canary' });
});

it('archives and revives a flag, and explains it as it was before', async () => {
  const constraints = [{ contextName: 'plan', operator: 'IN', values: ['pro'] }];
  const { page, stored } = await edit({ enabled: true, strategies: [{ name: 'default', constraints }] });
  await press(page, 'Archive');
  await press(page.getByRole('dialog'), 'Archive');
  await sees(page, 'Archived f.');
  await follow(page, 'Archive');
  await press(page, 'Revive f');
  await sees(page, 'The archive is empty');
  expect(await stored()).toMatchObject({ archived: false, enabled: false });

  await follow(page, 'Explain');
  await press(page, 'Add context field');
  await fill(page, { 'User id': 'ada', Flag: 'f', Revision: '1', Field: 'plan', Value: 'pro' });
  await press(page, 'Explain');
  await page.reload();
  await sees(page, /On because/);
});

it("saves an alias's pins and expiry, a key, and a set's settings, and deletes the set", async () => {
  const { set, page } = await edit({}, 'aliases');
  await press(page, 'New alias');
  await press(page, 'Add pin');
  await fill(page, { Name: 'preview', Expires: '2099-01-01T01:00', Flag: 'f' });
  await press(page, 'Create alias');
  await sees(page, 'f pinned on');
  expect((await set.get('/api/admin/aliases')).body.aliases).toMatchObject([
    { alias_id: 'preview', overrides: { f: true }, expiresAt: '2099-01-01T00:00:00.000Z' },
  ]);

  await follow(page, 'Keys');
  await press(page, 'New key');
  await press(page, 'Remove *');
  await fill(page.getByRole('dialog'), { Name: 'ci', Role: { value: 'write' }, Sets: ['shop-*'] });
  await press(page, 'Create key');
  const key = await page.locator('.secret code').innerText();
  expect((await guidon.get('/api/admin/me', { key })).body).toMatchObject({
    name: 'ci',
    role: 'write',
    sets: ['shop-*'],
  });
  for (const name of ['Done', 'Revoke ci', 'Revoke key']) await press(page, name);
  await sees(page, 'Revoked ci.');
  expect((await guidon.get('/api/admin/me', { key })).status).toBe(401);

  const settings = async () => (await guidon.get('/api/admin/sets')).body.sets.find(({ name }) => name === set.name);
  await goTo(page, `sets/${set.name}/settings`);
  await fill(page, { 'Time zone': { value: 'Asia/Tokyo' }, Public: true });
  await press(page, 'Save');
  await expect.poll(settings).toMatchObject({ public: true, timeZone: 'Asia/Tokyo' });
  await press(page, 'Delete…');
  expect(await page.getByRole('button', { name: 'Delete set' }).isDisabled()).toBe(true);
  await page.getByLabel('to confirm').fill(set.name);
  await press(page, 'Delete set');
  await expect.poll(settings).toBeUndefined();
});
