import { describe, expect, it } from 'vitest';
import { useGuidon } from '../support/guidon.ts';

const guidon = useGuidon();
const deleteSet = (name: string) => guidon.delete(`/set/${name}`, { headers: { 'if-match': '*' } });

/** A set, and a writer whose key covers it and `more`. */
async function sandbox(...more: string[]) {
  const set = await guidon.newSet();
  const key = await guidon.newKey('write', [set.name, ...more]);
  async function take(name: string) {
    const { status, body } = await guidon.post(`/set/${set.name}/aliases`, { alias_id: name }, { key });
    return status === 201 ? 'taken' : `${status} ${body.code}`;
  }
  return { set, key, take };
}

describe("a set's list of aliases", () => {
  it.each([false, true])('shows generated ones only to those who may read the set (public: %s)', async (isPublic) => {
    const set = await guidon.newSet({ public: isPublic });
    const path = `/set/${set.name}/aliases`;
    const named = `named-${set.name}`;
    const generated = (await guidon.post(path)).body.alias_id;
    await guidon.post(path, { alias_id: named });
    const listFor = async (key) => (await guidon.get(path, { key })).body.aliases;

    expect(await listFor(await set.newKey('read'))).toEqual([generated, named]);
    expect(await listFor(await set.newKey('evaluate'))).toEqual([named]);
    for (const outsider of [null, await guidon.newKey('admin', ['elsewhere'])]) {
      expect(await listFor(outsider)).toEqual(isPublic ? [named] : undefined);
    }
  });
});

describe('a name that apps may still ask for', () => {
  it("a deleted set's, and its aliases', go only to a key that covers that set", async () => {
    const shop = await guidon.newSet();
    await guidon.post(`/set/${shop.name}/aliases`, { alias_id: 'shop-preview' });
    expect((await deleteSet(shop.name)).status).toBe(200);
    const [outsider, insider] = [await sandbox(), await sandbox(shop.name)];
    for (const name of [shop.name, 'shop-preview']) {
      expect(await outsider.take(name)).toBe('409 name_reserved');
      expect((await guidon.get(`/set/${name}/features`, { key: null })).status).toBe(404);
      expect(await insider.take(name)).toBe('taken');
    }
  });

  it("a removed alias's goes back to its own set's writers, and not to a key that only fits the name", async () => {
    const owner = await sandbox();
    expect(await owner.take('editors')).toBe('taken');
    const outsider = await sandbox('editors*');
    expect(await outsider.take('editors')).toBe('409 name_taken');
    await guidon.delete('/alias/editors', { key: owner.key });
    expect(await outsider.take('editors')).toBe('409 name_reserved');
    expect(await owner.take('editors')).toBe('taken');
  });

  it('one that another key is meant for is kept for its set, even before there is one', async () => {
    await guidon.newKey('evaluate', ['till', 'PROD-*']);
    await guidon.newKey('read', ['set-*']);
    const { take } = await sandbox();
    expect([await take('till'), await take('PROD-till')]).toEqual(Array(2).fill('409 name_reserved'));
    expect([await take('till-demo'), await take('set-preview')]).toEqual(['taken', 'taken']);
    expect(await (await sandbox('till')).take('till')).toBe('taken');
  });
});
