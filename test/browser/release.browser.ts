import { describe, expect, it } from 'vitest';
import { useGuidon } from '../support/guidon.ts';
import { field, follow, press, save, sees, signIn, useChromium } from './chromium.ts';

describe.each([
  ['', '/console/'],
  ['/prod', '/console'],
])('a release under the prefix "%s"', (prefix, start) => {
  const guidon = useGuidon({ prefix });
  const { visit } = useChromium(guidon);
  const flagIn = async (set: string) => (await guidon.get('/api/admin/features/gift-cards', { set })).body;

  it('goes from a new flag through an alias, a restore and a promotion to two tabs in conflict', async () => {
    const page = await visit(guidon.url + start, { permissions: ['clipboard-read', 'clipboard-write'] });
    await signIn(page);
    for (const name of ['production', 'staging']) {
      await follow(page, 'All sets');
      await press(page, 'New set');
      await field(page, 'Name').fill(name);
      await field(page, 'New rollouts').selectOption('unleash');
      await press(page, 'Create set');
      await sees(page, `0 flags in ${name}`);
    }

    await press(page, 'New flag');
    await field(page, 'Name').fill('gift-cards');
    await field(page, 'Description').fill('Buy and redeem gift cards');
    await press(page, 'Create flag');
    await field(page, 'gift-cards rollout').fill('10');
    await sees(page, 'gift-cards is at 10%, and still off.');
    await page.getByRole('switch').click();
    await sees(page, 'gift-cards is on for 10% of users.');
    const atTen = await flagIn('staging');
    expect(atTen).toMatchObject({ enabled: true, portable: true, strategies: [{ parameters: { rollout: '10' } }] });

    await follow(page, 'Aliases');
    await press(page, 'New alias');
    await press(page, 'Create alias');
    await page.getByRole('button', { name: /^Copy the link/ }).click();
    await sees(page, 'Copied.');
    const link = await page.evaluate(() => navigator.clipboard.readText());
    expect(link).toMatch(new RegExp(`^${guidon.url}/alias/\\w{32}$`));
    const guest = await visit(link);
    const shown = await guest.locator('body').innerText();
    for (const text of ['gift-cards', 'Buy and redeem gift cards', '10%']) expect(shown).toContain(text);
    expect(shown).not.toContain('staging');

    await page.getByRole('button', { name: /^Revoke \w{32}/ }).click();
    await press(page, 'Revoke alias');
    await sees(page, 'No aliases yet');
    expect((await guest.reload()).status()).toBe(404);
    expect(await guest.locator('body').innerText()).not.toContain('gift-cards');

    await follow(page, 'Flags');
    await field(page, 'gift-cards rollout').fill('90');
    await sees(page, 'gift-cards is at 90%.');
    await follow(page, 'gift-cards');
    await follow(page.getByRole('navigation', { name: 'Flag' }), 'History');
    await press(page, 'Restore revision 3');
    await sees(page.getByRole('dialog'), '90 → 10');
    await press(page, 'Restore');
    await sees(page, 'Restored gift-cards to revision 3.');
    expect(await flagIn('staging')).toEqual(atTen);

    await field(page, 'Set').selectOption('production');
    await follow(page, 'Promote');
    await field(page, 'From').selectOption('staging');
    await page.getByRole('checkbox', { name: /gift-cards/ }).check();
    await press(page, 'Review chosen');
    await press(page, 'Promote');
    await sees(page, 'Nothing to promote');
    expect(await flagIn('production')).toEqual(atTen);

    await follow(page, 'Flags');
    await follow(page, 'gift-cards');
    await field(page, 'Description').fill('Mine');
    const other = await page.context().newPage();
    await other.goto(page.url());
    await signIn(other, (await guidon.post('/api/admin/keys', { name: 'priya', role: 'write' })).body.secret);
    await field(other, 'Percentage').fill('25');
    await save(other);
    await press(page, 'Save');
    await sees(page.getByRole('dialog'), /priya · update a flag/);
    await sees(page.getByRole('dialog'), '10 → 25');
    await press(page, 'Not now');
    expect(await field(page, 'Description').inputValue()).toBe('Mine');
    expect((await flagIn('production')).description).toBe(atTen.description);
    await press(page, 'Save');
    await press(page, 'Apply mine on top');
    await sees(page, 'Saved gift-cards.');
    expect(await flagIn('production')).toMatchObject({
      description: 'Mine',
      strategies: [{ parameters: { rollout: '25' } }],
    });
  });
});
