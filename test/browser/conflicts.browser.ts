import { expect, it } from 'vitest';
import { useGuidon } from '../support/guidon.ts';
import { field, follow, press, save, sees, useChromium } from './chromium.ts';

const guidon = useGuidon();
const { open } = useChromium(guidon);

async function start(view: string) {
  const set = await guidon.newSet({ flags: [{ name: 'a', description: 'first' }, { name: 'b' }] });
  await set.post('/api/admin/segments', { name: 'staff', constraints: [] });
  const page = await open(`sets/${set.name}/${view}`);
  const flag = async (name = 'a') => (await set.stored()).content.flags.get(name);
  return { set, page, flag };
}

it('sends If-Match, and retries quietly after an edit to another flag', async () => {
  const { set, page, flag } = await start('flags');
  const writes = [];
  page.on('response', (response) => {
    const request = response.request();
    if (request.method() !== 'PUT') return;
    writes.push([new URL(request.url()).search, request.headers()['if-match'], response.status()]);
  });
  await set.post('/api/admin/features/b/toggle/on');
  await field(page, 'a on').click();
  await sees(page, 'a is on for everybody.');
  expect(writes).toEqual([
    ['?dryRun=true', '"2"', 409],
    ['?dryRun=true', '"3"', 200],
    ['', '"3"', 200],
  ]);
  expect([(await flag('a')).enabled, (await flag('b')).enabled]).toEqual([true, true]);
});

it('warns when both changed one field, and can drop my edit', async () => {
  const { set, page, flag } = await start('flags/a');
  await field(page, 'Description').fill('mine');
  await set.put('/api/admin/features/a', { description: 'theirs' });
  await press(page, 'Save');
  await sees(page, 'Both edits change the same thing');
  await press(page, 'Drop mine');
  await expect.poll(() => field(page, 'Description').inputValue()).toBe('theirs');
  expect((await flag()).description).toBe('theirs');
});

it('asks before a switch acts on rules that the user has not seen', async () => {
  const { set, page, flag } = await start('flags');
  await set.put('/api/admin/features/a/rollout', { percentage: 50, enable: false });
  await field(page, 'a on').click();
  await sees(page.getByRole('dialog'), 'Turn it on');
  await page.keyboard.press('Escape');
  await expect.poll(() => field(page, 'a on').isChecked()).toBe(false);
  expect((await flag()).enabled).toBe(false);
});

it("keeps a draft across views, and is in no conflict with the tab's own switch", async () => {
  const { page, flag } = await start('flags/a');
  await field(page, 'Description').fill('mine');
  await follow(page, 'Flags');
  await field(page, 'a on').click();
  await press(page, 'Turn on without them');
  await sees(page, 'a is on for everybody.');
  await follow(page, 'a');
  await save(page);
  expect(await flag()).toMatchObject({ description: 'mine', enabled: true });
});

it("asks when a draft would undo the tab's own slider", async () => {
  const { set, page } = await start('flags');
  await set.put('/api/admin/features/a/rollout', { percentage: 5 });
  await follow(page, 'a');
  await page.reload();
  await field(page, 'Percentage').fill('80');
  await field(page, 'a rollout').fill('0');
  await sees(page, 'a is at 0%');
  await press(page, 'Save');
  await sees(page, 'You changed a meanwhile');
});

it('merges two edits of a segment', async () => {
  const { set, page } = await start('segments/1');
  await field(page, 'Description').fill('mine');
  await set.put('/api/admin/segments/1', { name: 'crew' });
  await press(page, 'Save');
  await sees(page.getByRole('dialog'), 'staff → crew');
  await press(page, 'Apply mine on top');
  await sees(page, /^Saved/);
  expect((await set.get('/api/admin/segments/1')).body).toMatchObject({ name: 'crew', description: 'mine' });
});

it('shows a new preview, and promotes nothing, when the source changed after the review', async () => {
  const source = await guidon.newSet({ flags: [{ name: 'c' }] });
  const { page, flag } = await start(`promote?from=${source.name}`);
  await press(page, 'Review all');
  await sees(page.getByRole('dialog'), 'new flag');
  await source.put('/api/admin/features/c', { description: 'changed since' });
  await press(page, 'Promote');
  await sees(page.getByRole('dialog'), 'changed since');
  expect(await flag('c')).toBeUndefined();
  await press(page, 'Promote');
  await sees(page, 'Nothing to promote');
  expect((await flag('c')).description).toBe('changed since');
});
