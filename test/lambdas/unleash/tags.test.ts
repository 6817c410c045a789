import { expect, test } from 'vitest';
import { useGuidon } from '../../support/guidon.ts';

const guidon = useGuidon();
const FLAG_TAGS = '/api/admin/features/f/tags';
const TAGS = '/api/admin/tags';
const TYPES = '/api/admin/tag-types';
const green = { type: 'simple', value: 'Team/Green' };

const newSet = () => guidon.newSet({ flags: [{ name: 'f' }] });

test('tagging creates the tag, and doing it twice adds nothing', async () => {
  const set = await newSet();
  await set.post(FLAG_TAGS, green);
  expect(await set.post(FLAG_TAGS, green)).toMatchObject({ status: 201, body: green });
  expect((await set.get(FLAG_TAGS)).body).toEqual({ version: 1, tags: [green] });
  expect((await set.get(`${TAGS}/simple/Team%2FGreen`)).body).toEqual({ version: 1, tag: green });
});

test('tagging with an unknown type, or an unknown flag, is 404', async () => {
  const set = await newSet();
  expect((await set.post(FLAG_TAGS, { type: 'constructor', value: 'x' })).status).toBe(404);
  expect((await set.post('/api/admin/features/g/tags', green)).status).toBe(404);
  expect((await set.get(TAGS)).body.tags).toEqual([]);
});

test('untagging keeps the tag, and is 404 if the flag does not have it', async () => {
  const set = await newSet();
  await set.post(FLAG_TAGS, green);
  expect((await set.delete(`${FLAG_TAGS}/simple/Team%2FGreen`)).status).toBe(200);
  expect((await set.delete(`${FLAG_TAGS}/simple/Team%2FGreen`)).status).toBe(404);
  expect((await set.get(`${TAGS}/simple`)).body.tags).toEqual([green]);
});

test('a tag is created once, and deleting it takes it off the flags', async () => {
  const set = await newSet();
  expect((await set.post(TAGS, green)).status).toBe(201);
  expect((await set.post(TAGS, green)).status).toBe(409);
  await set.post(FLAG_TAGS, green);
  expect((await set.delete(`${TAGS}/simple/Team%2FGreen`)).status).toBe(200);
  expect((await set.get(FLAG_TAGS)).body.tags).toEqual([]);
  expect((await set.get(`${TAGS}/simple/Team%2FGreen`)).status).toBe(404);
});

test('a tag type is validated, created, edited, and deleted with its tags', async () => {
  const set = await newSet();
  const team = { name: 'team', description: 'Owners', icon: 'T', color: null };
  expect((await set.post(`${TYPES}/validate`, team)).body.valid).toBe(true);
  expect((await set.post(TYPES, team)).status).toBe(201);
  expect((await set.post(TYPES, team)).status).toBe(409);
  await set.put(`${TYPES}/team`, { icon: null, color: '#fff' });
  expect((await set.get(`${TYPES}/team`)).body.tagType).toEqual({ name: 'team', description: 'Owners', color: '#fff' });
  await set.post(FLAG_TAGS, { type: 'team', value: 'red' });
  await set.delete(`${TYPES}/team`);
  expect((await set.get(TAGS)).body.tags).toEqual([]);
  expect((await set.get(TYPES)).body.tagTypes.map(({ name }) => name)).toEqual(['simple']);
});

test('the simple type cannot be deleted or made again, and writing it back makes no commit', async () => {
  const set = await newSet();
  expect((await set.delete(`${TYPES}/simple`)).status).toBe(409);
  expect((await set.post(TYPES, { name: 'simple' })).status).toBe(409);
  expect((await set.put(`${TYPES}/simple`, (await set.get(`${TYPES}/simple`)).body.tagType)).status).toBe(200);
  expect((await set.stored()).revision).toBe(1);
});
