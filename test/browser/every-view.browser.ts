import axe from 'axe-core';
import { beforeAll, expect, it } from 'vitest';
import { useGuidon } from '../support/guidon.ts';
import { field, goTo, press, sees, signIn, useChromium } from './chromium.ts';
import { openShop, VIEWS } from './shop.ts';

const guidon = useGuidon();
const { visit, open } = useChromium(guidon);
let keys: { read: string; write: string };
/** A set whose switches and sliders ask before they act. */
let questions: string;

beforeAll(async () => {
  keys = await openShop(guidon);
  const strategies = [{ name: 'userWithId', parameters: { userIds: 'ada' } }];
  const ramped = { name: 'ramped', strategies: [{ name: 'canary', parameters: { percentage: 10 } }] };
  const set = await guidon.newSet({ flags: [{ name: 'targeted', strategies }, ramped] });
  await set.put('/api/admin/features/ramped/ramp', {
    steps: [{ percentage: 50 }, { percentage: 90, at: '2099-07-01T08:00:00Z' }],
    enable: false,
  });
  questions = set.name;
});

const SHOP = 'sets/shop-production';
const DIALOGS = [
  [`${SHOP}/flags`, 'New flag'],
  [`${SHOP}/flags/loyalty-points/ramp`, 'Plan a ramp'],
  [`${SHOP}/history`, 'Restore revision 13'],
  [`${SHOP}/aliases`, 'New alias'],
  [`${SHOP}/settings`, 'Delete…'],
  ['sets', 'New set'],
  ['keys', 'New key'],
];

it.each(['light', 'dark'])(
  'gives axe nothing serious to find in any view or dialog, in the %s theme',
  async (colorScheme) => {
    const page = await visit(`${guidon.url}/console`, { colorScheme });
    const findings = [];
    async function check(where: string) {
      const { violations } = await page.evaluate(() => window.axe.run({ preload: false, resultTypes: ['violations'] }));
      for (const { id, impact, nodes } of violations) {
        if (impact === 'serious' || impact === 'critical') findings.push(`${where}: ${id} at ${nodes[0].html}`);
      }
    }
    await page.evaluate(axe.source);
    await field(page, 'Key').waitFor();
    await check('signing in');
    await signIn(page);
    await sees(page, 'New set');
    for (const view of VIEWS) {
      await goTo(page, view);
      await check(view);
    }
    for (const [view, button] of DIALOGS) {
      await goTo(page, view);
      await press(page, button);
      await page.locator('dialog:not(:has(.loading))').waitFor();
      await check(button);
    }
    await goTo(page, `${SHOP}/flags/apple-pay`);
    await field(page, 'Description').fill(`mine, ${colorScheme}`);
    await guidon.put('/api/admin/features/apple-pay', { description: colorScheme }, { set: 'shop-production' });
    await press(page, 'Save');
    await sees(page, 'Somebody else');
    await check('a conflict');
    await press(page, 'Apply mine on top');
    await sees(page, 'Saved apple-pay.');
    await check('a notice');

    async function checkQuestion(text: string) {
      await sees(page.getByRole('dialog'), text);
      await check(text);
      await press(page, 'Cancel');
    }
    await goTo(page, `sets/${questions}/flags`);
    await field(page, 'targeted rollout').fill('80');
    await checkQuestion('A percentage of');
    await field(page, 'ramped on').click();
    await checkQuestion('It will be on at once');
    await goTo(page, `sets/${questions}/flags/ramped`);
    await field(page, 'Percentage').fill('0.5');
    await sees(page, 'Likely mistake');
    await check('a ramp and a likely mistake in the editor');
    await press(page, 'End it at 50%');
    await press(page, 'Save');
    await checkQuestion('This ends the ramp');
    await press(page, 'Discard');
    await goTo(page, `sets/${questions}/flags/targeted`);
    await field(page, 'Description').fill('unsaved');
    await field(page, 'targeted on').click();
    await checkQuestion('You have unsaved changes');
    expect(findings).toEqual([]);
  },
);

it('fits every view on a phone without scrolling sideways', async () => {
  const page = await open('sets', { viewport: { width: 360, height: 740 } });
  for (const view of VIEWS) {
    await goTo(page, view);
    expect(await page.locator('main').evaluate((main) => main.scrollWidth), view).toBe(360);
  }
});

/** The name of every control in every view. */
async function controlsFor(key: string) {
  const page = await open('sets', { key });
  const names = new Set<string>();
  for (const view of VIEWS) {
    await goTo(page, view);
    const found = await page
      .locator('button, input, select, textarea, .sidebar a')
      .evaluateAll((controls) =>
        controls.map((control) => control.ariaLabel ?? (control.labels?.[0] ?? control).textContent),
      );
    for (const name of found) names.add(name.replace(/^(Copy the link|Remove context field).*/, '$1'));
  }
  return [...names];
}

it('shows a read key no control but those for looking around', async () => {
  expect((await controlsFor(keys.read)).sort()).toEqual(
    [
      ...['Skip to the content', 'Set', 'Menu', 'Switch between light and dark', 'Sign out', 'Try again', 'All sets'],
      ...['Flags', 'Segments', 'Scripts', 'Explain', 'History', 'Promote', 'Aliases', 'Archive'],
      ...['Search flags', 'Show', 'Tag', 'Period', 'From', 'Copy the link'],
      ...['User id', 'Flag', 'At', 'Revision', 'Field', 'Value', 'Add context field', 'Remove context field'],
    ].sort(),
  );
});

it('shows a write key the controls for flags, and none for sets or keys', async () => {
  const controls = await controlsFor(keys.write);
  expect(controls).toEqual(expect.arrayContaining(['New flag', 'apple-pay on', 'New alias', 'Review all', 'Pause']));
  expect(controls.filter((name) => /^(Keys|Settings|New (set|key)|Delete…|Public|Revoke priya)/.test(name))).toEqual(
    [],
  );
});
