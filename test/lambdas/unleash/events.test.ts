import { expect, test } from 'vitest';
import { useGuidon } from '../../support/guidon.ts';

const guidon = useGuidon();
const EVENTS = '/api/admin/events';
const FLAG = '/api/admin/features/f';

async function pagesOf(set, path, limit) {
  const pages = [];
  let before = '';
  do {
    const { body } = await set.get(`${path}?limit=${limit}&before=${before}`);
    pages.push(body.events);
    before = body.next;
  } while (before);
  return pages;
}

test('each change is an event that says who changed what, newest first', async () => {
  const set = await guidon.newSet();
  expect((await set.get(EVENTS)).body).toEqual({ version: 1, events: [] });
  await set.post('/api/admin/features', { name: 'f' });
  await set.put(FLAG, { description: 'new' });
  await set.post(`${FLAG}/toggle/on`);
  await set.post(`${FLAG}/stale/on`);
  await set.post(`${FLAG}/tags`, { value: 'red' });
  await set.delete(FLAG);
  await set.post('/api/admin/archive/revive/f');
  await set.post('/api/admin/segments', { name: 's', constraints: [] });

  const { toggleName, events } = (await set.get(`${EVENTS}/f`)).body;
  const verbs = ['revived', 'archived', 'tagged', 'stale-on', 'environment-enabled', 'updated', 'created'];
  expect([toggleName, events.map(({ type }) => type)]).toEqual(['f', verbs.map((verb) => `feature-${verb}`)]);
  expect(events.at(-2)).toMatchObject({
    ...{ revision: 2, createdBy: 'root', featureName: 'f' },
    ...{ preData: { description: '' }, data: { description: 'new' } },
  });
  const others = (await set.get(EVENTS)).body.events.filter(({ featureName }) => !featureName);
  expect(others.map(({ type }) => type)).toEqual(['segment-created', 'tag-created']);
  expect((await pagesOf(set, `${EVENTS}/f`, 2)).flat()).toEqual(events);
});

test.each([1, 2, 3, 7])('pages of %i hold every event once, across and inside commits', async (limit) => {
  const set = await guidon.newSet({ flags: ['a', 'b', 'c', 'f'].map((name) => ({ name })) });
  for (let count = 0; count < 3; count++) await set.post(`${FLAG}/toggle`);
  const { events } = (await set.get(EVENTS)).body;
  const pages = await pagesOf(set, EVENTS, limit);
  expect(events).toHaveLength(7);
  expect([pages.flat(), pages.length]).toEqual([events, Math.ceil(7 / limit)]);
});

test('a page ends before it would pass the size of an answer', async () => {
  const flags = (text) => Array.from({ length: 15 }, (_, n) => ({ name: `f${n}`, description: text.repeat(250_000) }));
  const set = await guidon.newSet({ flags: flags('a') });
  await set.seed(flags('b'));
  const pages = await pagesOf(set, EVENTS, 1000);
  expect([pages.length, pages.flat().length]).toEqual([2, 30]);
});

test('a change too large for any page is listed without its content', async () => {
  const set = await guidon.newSet();
  for (const text of ['a', 'b']) await set.put('/api/admin/tag-types/simple', { description: text.repeat(3_500_000) });
  const [latest, first] = (await pagesOf(set, EVENTS, 10)).flat();
  expect([latest.truncated, latest.data, first.type]).toEqual([true, null, 'tag-type-created']);
});
