import { expect, it } from 'vitest';
import { useGuidon } from '../support/guidon.ts';
import { field, press, sees, useChromium } from './chromium.ts';

const guidon = useGuidon();
const { open } = useChromium(guidon);

const rowsOf = (page) => page.getByRole('list', { name: 'Flags' }).getByRole('listitem');
const focused = (page) => page.evaluate(() => document.activeElement.ariaLabel ?? document.activeElement.textContent);

async function openThousands() {
  const strategies = [{ name: 'canary', parameters: { percentage: 20 } }];
  const flags = Array.from({ length: 5000 }, (_, index) => ({
    name: `flag-${String(index).padStart(4, '0')}`,
    strategies,
  }));
  const set = await guidon.newSet({ flags });
  return { set, page: await open(`sets/${set.name}/flags`) };
}

it('draws only the rows near the screen, wherever it is among 5,000 flags', async () => {
  const { page } = await openThousands();
  for (const [share, name] of [
    [0, 'flag-0000'],
    [0.5, 'flag-2500'],
    [1, 'flag-4999'],
  ]) {
    await page
      .locator('main')
      .evaluate((main, share) => main.scrollTo(0, (main.scrollHeight - main.clientHeight) * share), share);
    await page.getByRole('link', { name }).waitFor();
    const { y } = await page.getByRole('link', { name }).boundingBox();
    expect(y > 0 && y < page.viewportSize().height).toBe(true);
    expect(await rowsOf(page).count()).toBeLessThan(40);
  }
});

it('can be searched, walked, switched, rolled out and opened with the keyboard alone', async () => {
  const { set, page } = await openThousands();
  async function type(keys: string[], expected: string) {
    for (const key of keys) await page.keyboard.press(key);
    await expect.poll(() => focused(page)).toBe(expected);
  }
  await expect.poll(() => page.keyboard.press('/').then(() => focused(page))).toBe('Search flags');
  await type(['ArrowDown', 'End', 'ArrowUp'], 'flag-4998');
  await type(['Tab', 'Home', 'PageDown', 'ArrowDown'], 'flag-0011 rollout');
  await type(['ArrowRight', 'ArrowRight', 'ArrowRight'], 'flag-0011 rollout');
  await sees(page, 'flag-0011 is at 23%');
  await type(['Tab', 'Space'], 'flag-0011 on');
  await sees(page, 'flag-0011 is on for 23% of users.');
  const { flags } = (await set.stored()).content;
  expect(
    [...flags.values()].filter(({ enabled, strategies }) => enabled || strategies[0].parameters.percentage !== 20),
  ).toMatchObject([{ name: 'flag-0011', enabled: true, strategies: [{ parameters: { percentage: 23 } }] }]);

  await type(['/', ...'4321', 'ArrowDown'], 'flag-4321');
  await page.keyboard.press('Enter');
  await page.getByRole('heading', { name: 'flag-4321' }).waitFor();
});

it('marks flags, narrows the list by mark and tag, and keeps that in the address', async () => {
  const tags = [{ type: 'simple', value: 'web' }];
  const set = await guidon.newSet({
    flags: [
      { name: 'a', stale: true, tags },
      { name: 'b', expiresAt: '2020-01-01T00:00:00Z', tags },
      { name: 'c', stale: true, strategies: [{ name: 'canary', parameters: { percentage: 5 } }] },
    ],
  });
  const page = await open(`sets/${set.name}/flags`);
  expect(await page.locator('.mark').allInnerTexts()).toEqual(['stale', 'expired', 'stale', 'not portable']);
  await field(page, 'Show').selectOption('stale');
  await field(page, 'Tag').selectOption('web');
  await page.reload();
  await expect.poll(() => rowsOf(page).getByRole('link').allInnerTexts()).toEqual(['a']);
  await field(page, 'Search flags').fill('nothing');
  await press(page, 'Clear the search');
  await expect.poll(() => rowsOf(page).count()).toBe(3);
});

it('follows a ramp as time passes, though nothing is written', async () => {
  const set = await guidon.newSet({ flags: [{ name: 'a' }] });
  await set.put('/api/admin/features/a/ramp', { steps: [{ percentage: 40, at: '2099-01-01T00:00:00Z' }] });
  const page = await open(`sets/${set.name}/flags`);
  await sees(page, 'ramping');
  await page.clock.setFixedTime('2099-01-02T00:00:00Z');
  await page.evaluate(() => document.dispatchEvent(new Event('visibilitychange')));
  await sees(page, '40%');
});

it('undoes a move of the slider exactly', async () => {
  const set = await guidon.newSet({ flags: [{ name: 'a', enabled: true }] });
  await set.patch(`/set/${set.name}`, { rolloutHash: 'unleash' });
  const stored = async () => (await set.stored()).content.flags.get('a');
  const before = await stored();
  const page = await open(`sets/${set.name}/flags`);
  await field(page, 'a rollout').fill('30');
  await sees(page, 'a is at 30%.');
  await press(page, 'Undo');
  await sees(page.getByRole('dialog'), '"a": 30% → everybody');
  await press(page, 'Undo anyway');
  await sees(page, 'Undone.');
  expect(await stored()).toEqual(before);
});
