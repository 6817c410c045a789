import { expect, test } from 'vitest';
import { useGuidon } from '../../support/guidon.ts';

const guidon = useGuidon();
const SEGMENTS = '/api/admin/segments';
const pros = { name: 'pros', constraints: [{ contextName: 'plan', operator: 'IN', values: ['pro'] }] };

test('a segment is created, edited and deleted', async () => {
  const set = await guidon.newSet();
  const created = await set.post(SEGMENTS, { ...pros, description: null, project: null });
  expect([created.status, created.body]).toEqual([201, { id: 1, description: '', ...pros }]);
  await set.put(`${SEGMENTS}/1`, { description: 'Paying' });
  expect((await set.get(SEGMENTS)).body.segments).toEqual([{ id: 1, description: 'Paying', ...pros }]);
  expect((await set.delete(`${SEGMENTS}/1`)).status).toBe(204);
  expect((await set.get(`${SEGMENTS}/1`)).status).toBe(404);
});

test('a taken name, a bad rule, no rules and another id are refused', async () => {
  const set = await guidon.newSet();
  await set.post(SEGMENTS, pros);
  await set.post(SEGMENTS, { ...pros, name: 'others' });
  const answers = [
    await set.post(`${SEGMENTS}/validate`, { name: 'free' }),
    await set.post(`${SEGMENTS}/validate`, pros),
    await set.post(SEGMENTS, pros),
    await set.put(`${SEGMENTS}/2`, pros),
    await set.put(`${SEGMENTS}/2`, { constraints: [{ contextName: 'x', operator: 'LIKE' }] }),
    await set.put(`${SEGMENTS}/2`, { id: 1 }),
    await set.post(SEGMENTS, { name: 'empty' }),
  ];
  expect(answers.map(({ status }) => status)).toEqual([204, 409, 409, 409, 400, 400, 400]);
});

test('a segment in use stays, and an id that an archived flag still holds is not given out again', async () => {
  const set = await guidon.newSet();
  await set.post(SEGMENTS, pros);
  await set.post('/api/admin/features', { name: 'user', strategies: [{ name: 'default', segments: [1] }] });
  const refused = await set.delete(`${SEGMENTS}/1`);
  expect([refused.status, refused.body.message]).toEqual([409, expect.stringContaining('"user"')]);
  await set.delete('/api/admin/features/user');
  await set.delete(`${SEGMENTS}/1`);
  expect((await set.post(SEGMENTS, pros)).body.id).toBe(2);
});
