import { expect, it } from 'vitest';
import { useGuidon } from '../support/guidon.ts';
import { field, goTo, press, save, saveDespite, sees, signIn } from './chromium.ts';
import { fill, useEditing } from './editing.ts';

const guidon = useGuidon();
const edit = useEditing(guidon);

const listed = (userIds: string) => ({ name: 'userWithId', parameters: { userIds } });
const remarksIn = (scope) => scope.locator('.remark span').allInnerTexts();

async function paste(input, text: string) {
  await input.page().context().grantPermissions(['clipboard-read', 'clipboard-write']);
  await input.evaluate((_, text) => navigator.clipboard.writeText(text), text);
  await input.press('ControlOrMeta+v');
}

it('shows a likely mistake beside its field while it is typed, until it is fixed', async () => {
  const { page, group } = await edit({ strategies: [{ name: 'canary', parameters: { percentage: 10 } }] });
  expect(await remarksIn(page)).toEqual([]);
  await field(page, 'Percentage').fill('0.1');
  await sees(group('Strategy 1'), '0.1 reaches 1% of users');
  await field(page, 'Percentage').fill('10');
  await press(page, 'Add constraint');
  await fill(page, { Field: 'plan', Operator: { value: 'NOT_IN' } });
  await sees(group('constraint 1'), 'is empty, so everybody meets it');
  await fill(page, { Values: ['free'] });
  await expect.poll(() => remarksIn(page)).toEqual([]);

  await press(page.getByRole('region', { name: 'Variants' }), 'Add variant');
  await fill(group('variant 1'), { Name: 'a', 'Payload type': { value: 'json' }, Payload: '{"a":1,}' });
  await sees(group('variant 1'), /Likely mistake.*JSON/);
  await saveDespite(page, /JSON/);
  await sees(page, '1 likely mistake');
});

it('shows each mistake of a stored flag once, at its part, to readers too', async () => {
  const steps = [{ percentage: 50.5, at: '2099-07-01T08:00:00Z' }];
  const overrides = [{ contextName: 'userId', values: ['ada;bob'] }];
  const { set, page, group } = await edit({
    strategies: [
      { name: 'canary', parameters: { percentage: 10 }, ramp: { steps } },
      { ...listed('ada\tbob'), variants: [{ name: 'v', weight: 1, overrides }] },
    ],
    dependencies: [{ feature: 'parent', variants: ['gone'] }],
  });
  async function check() {
    await sees(page, '4 likely mistakes');
    expect(await remarksIn(page)).toHaveLength(4);
    await sees(group('Strategy 1'), '50.5 reaches 51%');
    await sees(group('Strategy 3'), 'is one user id');
    await sees(group('override 1'), '"ada;bob" is one value');
    await sees(group('dependency 1'), /Likely mistake.*gone/);
  }
  await check();
  await press(page, 'Sign out');
  await signIn(page, await set.newKey('read'));
  await goTo(page, `sets/${set.name}/flags/f`);
  await check();
  expect(await page.getByRole('button', { name: 'Split' }).count()).toBe(0);
});

it("shows a segment's mistakes, stored or typed", async () => {
  const { page, group } = await edit({}, 'segments/1');
  await sees(page, 'the segment has no constraints, so everybody is in it');
  await press(page, 'Add constraint');
  await fill(page, { Field: 'email', Values: ['ada@a.example;bob@a.example'] });
  await sees(group('constraint 1'), 'is one value');
  await press(page, 'Split');
  await expect.poll(() => remarksIn(page)).toEqual([]);
});

it('splits lists that are pasted with line ends, tabs, semicolons or quotes', async () => {
  const constraints = [{ contextName: 'country', operator: 'IN', values: ['FR'] }];
  const { page, stored } = await edit({ strategies: [{ ...listed('a'), constraints }] });
  for (const text of ['b\r\nc\r\n', 'd\te', 'f; g', `["h", 'i']`, '“j”']) await paste(field(page, 'User ids'), text);
  await paste(field(page, 'Values'), '"Korea, Republic of"\nUnited Kingdom');
  await save(page);
  expect((await stored()).strategies).toMatchObject([
    { ...listed('a,b,c,d,e,f,g,h,i,j'), constraints: [{ values: ['FR', 'Korea, Republic of', 'United Kingdom'] }] },
  ]);
});

it('offers to split ids with spaces in a constraint', async () => {
  const constraints = [{ contextName: 'userId', operator: 'IN', values: ['ada bob'] }];
  const { page, stored } = await edit({ strategies: [{ name: 'default', constraints }] });
  await press(page, 'Split');
  await save(page);
  expect((await stored()).strategies[0].constraints[0].values).toEqual(['ada', 'bob']);
});

it('says why a flag is not portable, and does not send that back', async () => {
  const { set, page } = await edit({ strategies: [{ name: 'canary', parameters: { percentage: 10 } }] });
  const { portableReason } = (await set.get('/api/admin/features/f')).body;
  await sees(page, `Not portable: ${portableReason}`);
  await field(page, 'Description').fill('mine');
  const sent = page.waitForRequest((request) => request.method() === 'PUT');
  await save(page);
  expect((await sent).postData()).not.toContain('portable');
});
