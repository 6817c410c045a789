import { expect, it } from 'vitest';
import { ROOT_KEY, useGuidon } from '../support/guidon.ts';
import { field, follow, press, sees, signIn, useChromium } from './chromium.ts';

const guidon = useGuidon();
const { visit, open } = useChromium(guidon);

it('says why a wrong key or an evaluate key cannot sign in', async () => {
  const page = await visit(`${guidon.url}/console`);
  await signIn(page, 'wrong');
  await sees(page.getByRole('alert'), /key/);
  await signIn(page, await guidon.newKey('evaluate'));
  await sees(page.getByRole('alert'), 'is an evaluate key, which is for apps');
});

it('keeps the key out of every URL, within its tab, and only until signing out', async () => {
  const page = await visit(`${guidon.url}/console#/keys`);
  const urls = [];
  page.on('request', (request) => urls.push(request.url()));
  await signIn(page);
  await sees(page, 'New key');
  await page.reload();
  await sees(page, 'New key');
  expect([...urls, page.url()].join()).not.toContain(ROOT_KEY);
  expect(await page.evaluate(() => JSON.stringify(localStorage))).not.toContain(ROOT_KEY);
  await press(page, 'Sign out');
  await field(page, 'Key').waitFor();
  expect(await page.evaluate(() => JSON.stringify(sessionStorage))).not.toContain(ROOT_KEY);
});

it('signs out once the key is revoked, and still has the draft after the next sign-in', async () => {
  const set = await guidon.newSet({ flags: [{ name: 'a' }] });
  const { secret: key } = (await guidon.post('/api/admin/keys', { name: 'leaver', role: 'write' })).body;
  const page = await open(`sets/${set.name}/flags/a`, { key });
  await field(page, 'Description').fill('half a thought');
  await guidon.delete('/api/admin/keys/leaver');
  await press(page, 'Save');
  await sees(page, 'expired or was revoked');
  await signIn(page);
  expect(await field(page, 'Description').inputValue()).toBe('half a thought');
});

it('puts a switch back when its write fails, and offers to load a view again', async () => {
  const set = await guidon.newSet({ flags: [{ name: 'a' }] });
  const page = await open(`sets/${set.name}/flags`);
  await page.route('**/api/**', (route) => route.abort());
  await field(page, 'a on').click();
  await sees(page, 'Guidon did not answer');
  await expect.poll(() => field(page, 'a on').isChecked()).toBe(false);
  await follow(page, 'Archive');
  await page.getByRole('button', { name: 'Try again' }).waitFor();
  await page.unrouteAll();
  await press(page, 'Try again');
  await sees(page, 'The archive is empty');
});

it('says so for as long as the server answers from a stale state', async () => {
  const page = await open('sets/default/flags');
  await page.route('**/api/**', async (route) => {
    const response = await route.fetch();
    await route.fulfill({ response, headers: { ...response.headers(), 'x-stale-seconds': '42' } });
  });
  await follow(page, 'Archive');
  await sees(page, 'how things stood 42 seconds ago');
  await page.unrouteAll({ behavior: 'wait' });
  await follow(page, 'Aliases');
  await page.getByText('how things stood').waitFor({ state: 'detached' });
});

it('remembers a theme that was chosen against the system', async () => {
  const page = await open('sets', { colorScheme: 'light' });
  const paper = () => page.evaluate(() => getComputedStyle(document.body).backgroundColor);
  const light = await paper();
  await press(page, 'Switch between light and dark');
  await page.reload();
  await sees(page, 'New set');
  expect(await paper()).not.toBe(light);
});
