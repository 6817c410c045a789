import { createHash } from 'node:crypto';
import { afterEach, expect, test } from 'vitest';
import { among, byScript, canary, featuresOf, forSegment, on, put, script, segment } from '../release/sets.ts';
import { useGuidon } from '../support/guidon.ts';

const guidon = useGuidon({ prefix: '/prod' });
afterEach(() => {
  guidon.time.now = undefined;
});

async function share(flags: object[], alias: object = {}) {
  const set = await guidon.newSet({ flags });
  const { alias_id: id, url } = (await set.post(`/set/${set.name}/aliases`, alias)).body;
  const open = (rest = '', headers = {}) => guidon.get(`/alias/${id}${rest}`, { key: null, headers });
  return { set, id, url, open };
}

const wordsOf = (markup: string) =>
  markup
    .replace(/<[^>]*>/g, ' ')
    .replace(/\s+/g, ' ')
    .trim();
const rowsOf = ({ text }) => [...text.matchAll(/<li>(.*?)<\/li>/gs)].map(([, row]) => wordsOf(row));
const everythingIn = ({ text, headers }) => text + JSON.stringify([...headers]);

test('it shows who has each feature, and nothing that is off for everybody', async () => {
  const { open } = await share([
    { ...on('all'), description: 'For all to see' },
    on('mixed', canary(25), { name: 'userWithId', parameters: { userIds: 'ada' } }),
    on('some', canary(10)),
    on('staff', { name: 'default', constraints: among('ada') }),
    { name: 'hidden-off' },
    { ...on('hidden-archived'), archived: true },
    on('hidden-zero', canary(0)),
    on('hidden-future', { name: 'releaseDate', parameters: { at: '2099-01-01T00:00:00Z' } }),
    { ...on('hidden-child'), dependencies: [{ feature: 'hidden-off' }] },
  ]);
  const page = await open();
  expect(rowsOf(page)).toEqual([
    'all For all to see Everyone',
    'mixed 25% of users and selected others',
    'some 10% of users',
    'staff Selected users',
  ]);
  expect(page.text).not.toContain('hidden-');
  expect(rowsOf(await open('?q=hidden'))).toEqual([]);
});

test("neither the set's name nor a targeting value is anywhere in the answer", async () => {
  const { set, open } = await share([]);
  await put(set, {
    segments: [segment(1, 'secret-segment', 'secret-member')],
    scripts: [script('secret-script', 'enabled(); // secret-source')],
    features: [
      forSegment('a', 1),
      byScript('b', 'secret-script'),
      on('c', { name: 'canary', title: 'secret-title', parameters: { percentage: 5, salt: 'secret-salt' } }),
      {
        ...on('d', { name: 'userWithId', parameters: { userIds: 'secret-user,ada' } }),
        variants: [{ name: 'secret-variant', weight: 1000, payload: { type: 'string', value: 'secret-payload' } }],
      },
    ],
  });
  for (const page of [await open(), await open('?user_id=ada')]) {
    expect(rowsOf(page)).toHaveLength(4);
    expect(everythingIn(page)).not.toMatch(new RegExp(`secret-|${set.name}`));
  }
});

test('a look-up agrees with evaluate, and shows no feature that the page hides', async () => {
  const toggle = { name: 'hidden-toggle', requestToggle: { versions: 1, defaultVersion: 1, overridable: true } };
  const { set, open } = await share([
    on('a', canary(50)),
    on('b', { name: 'default', constraints: among('u1') }),
    toggle,
  ]);
  for (const user of ['u1', 'u2', 'u3', 'u4', 'u5']) {
    const page = await open(`?user_id=${user}`, { 'x-knora-feature-toggles': 'hidden-toggle:1=on' });
    const has = rowsOf(page).filter((row) => row.includes('On for this user'));
    expect(has.map((row) => row[0])).toEqual(await featuresOf(set, user));
    expect(everythingIn(page)).not.toContain('hidden-');
  }
});

test('pins show as a preview, or hide the feature', async () => {
  const { open } = await share([{ name: 'a' }, on('b')], { overrides: { a: true, b: false } });
  expect(rowsOf(await open('?user_id=ada'))).toEqual([expect.stringMatching(/^a On for this user On in this preview/)]);
});

test('markup in a name, a description, a search or a user id stays text', async () => {
  const markup = `"'><img src=x onerror=alert(1)>&amp;`;
  const { open } = await share([{ ...on(markup), description: `</p><script>${markup}` }]);
  const { text } = await open(`?${new URLSearchParams({ user_id: markup, q: markup })}`);
  expect(text).not.toMatch(/<img|<script|&amp;/);
  expect(text.split('&#34;&#39;&#62;&#60;img src=x onerror=alert(1)&#62;&#38;amp;')).toHaveLength(6);
});

test('a live page and a dead one allow only their own style, and ask not to be indexed or referred from', async () => {
  const { open } = await share([on('a')]);
  for (const { text, headers } of [await open(), await guidon.get('/alias/never', { key: null })]) {
    const digest = createHash('sha256')
      .update(/<style>(.*)<\/style>/s.exec(text)[1])
      .digest('base64');
    expect(headers.get('content-security-policy')).toContain(`default-src 'none'; style-src 'sha256-${digest}';`);
    expect(headers.get('content-type')).toBe('text/html; charset=utf-8');
    expect(headers.get('x-robots-tag')).toContain('noindex');
    expect(headers.get('referrer-policy')).toBe('no-referrer');
  }
});

test("a removed link, an expired one and a set's own name get the same kind 404", async () => {
  const removed = await share([on('a')]);
  const expiring = await share([on('a')], { expiresAt: '2090-01-01T00:00:00Z' });
  expect((await expiring.open()).text).toContain('1 January 2090');
  await guidon.delete(`/alias/${removed.id}`);
  guidon.time.now = Date.parse('2090-01-01T00:00:00Z');
  const never = await guidon.get('/alias/never', { key: null });
  expect([never.status, never.text]).toEqual([404, expect.stringContaining('This link is no longer active')]);
  for (const page of [await removed.open(), await expiring.open(), await guidon.get(`/alias/${removed.set.name}`)]) {
    expect([page.status, page.text]).toEqual([404, never.text]);
  }
});

test('10,000 features come in small pages, whose links work under a stage and after a closing slash', async () => {
  const flags = Array.from({ length: 10_000 }, (_, n) => ({
    ...on(`f${String(n).padStart(4, '0')}`),
    description: n < 100 ? '"'.repeat(5000) : '',
  }));
  const { url, open } = await share(flags);
  expect(url).toContain('/prod/alias/');
  const first = await open('/?user_id=a%26b&utm_source=mail');
  expect(first.text.length).toBeLessThan(400_000);
  const href = /rel="next" href="(.*?)"/.exec(first.text)[1].replaceAll('&#38;', '&');
  const second = { text: await (await fetch(new URL(href, `${url}/`))).text() };
  expect(rowsOf(second)[0]).toBe('f0100 On for this user Everyone');
  expect(rowsOf(await open('?page=999')).at(-1)).toBe('f9999 Everyone');
  expect(rowsOf(await open('?page=x&q=F777'))).toHaveLength(10);
}, 30_000);

test('a feature that depends on a pinned one shows as a preview too', async () => {
  const dependencies = [{ feature: 'a' }];
  const flags = [{ name: 'a' }, { ...on('b'), dependencies }, { ...on('c', canary(10)), dependencies }];
  const { open } = await share(flags, { overrides: { a: true } });
  expect(rowsOf(await open()).slice(1)).toEqual([
    expect.stringMatching(/^b On in this preview ?Real users may not/),
    expect.stringMatching(/^c On for 10% of users in this preview ?Real users may not/),
  ]);
});
