import { expect, it } from 'vitest';
import { useGuidon } from '../support/guidon.ts';
import { goTo, useChromium } from './chromium.ts';

const guidon = useGuidon();
const { open, faults } = useChromium(guidon);

const MARKUP = `"'><img src=x onerror=alert(1)><b id=made>&amp; 100% #?`;

it('shows markup in any name, description or payload as text, to writers and readers', async () => {
  const constraints = [{ contextName: MARKUP, operator: 'NOT_IN', values: [MARKUP] }];
  const set = await guidon.newSet({
    flags: [
      {
        ...{ name: MARKUP, description: MARKUP, type: MARKUP, project: MARKUP, enabled: true },
        tags: [{ type: 'simple', value: MARKUP }],
        variants: [{ name: MARKUP, weight: 1, payload: { type: 'string', value: MARKUP } }],
        strategies: [
          { name: MARKUP, parameters: { [MARKUP]: MARKUP } },
          { name: 'default', title: MARKUP, constraints },
        ],
      },
      { name: `old ${MARKUP}`, description: MARKUP, archived: true },
    ],
  });
  await set.post('/api/admin/segments', { name: MARKUP, description: MARKUP, constraints });
  await set.post('/api/scripts', { id: MARKUP, description: MARKUP, source: `function enabled() {} // ${MARKUP}` });
  await set.post(`/set/${set.name}/aliases`, { overrides: { [MARKUP]: true } });

  const name = encodeURIComponent(MARKUP);
  const views = [
    ...[
      'flags',
      `flags/${name}`,
      `flags/${name}/usage`,
      `flags/${name}/history`,
      `flags/no${name}`,
      'segments',
      'segments/1',
    ],
    ...['scripts', `scripts/${name}`, `explain?user=${name}&flag=${name}`, 'history', 'aliases', 'archive'],
  ].map((view) => `sets/${set.name}/${view}`);
  for (const role of ['write', 'read']) {
    const page = await open('sets', { key: await guidon.newKey(role) });
    for (const view of [...views, `sets/default/promote?from=${set.name}`]) {
      await goTo(page, view);
      expect(await page.locator('main').innerText(), view).toContain(MARKUP);
      expect(await page.locator('img, #made').count(), view).toBe(0);
    }
  }
});

it('runs under a policy that refuses inline styles and HTML from strings, which these tests would notice', async () => {
  const page = await open('sets');
  await page.evaluate(() => document.body.setAttribute('style', 'color: red'));
  await expect(page.evaluate(() => document.body.insertAdjacentHTML('beforeend', '<b>'))).rejects.toThrow(
    'TrustedHTML',
  );
  await expect.poll(() => faults.toSorted()).toEqual(['require-trusted-types-for', 'style-src-attr']);
  faults.length = 0;
});
