import { describe, expect, it } from 'vitest';
import { expandRamps } from '../../lib/model/ramp-forms.ts';
import { flagSchema } from '../../lib/model/schemas.ts';
import { keyActor } from '../../lib/store/log.ts';
import { loadPayload } from '../../lib/store/payload.ts';
import { knownPart, toShape, withUnknownFields } from '../../lib/store/unknown-fields.ts';
import { useGuidon } from '../support/guidon.ts';
import { commitItem, itemsOf, put } from './writing.ts';

const guidon = useGuidon();
const F = '/api/admin/features';

const lastItem = async ({ table }, pk: string) => (await itemsOf(table, pk)).at(-1);
const lastChanges = async (log, pk: string) => JSON.parse(await loadPayload(log.table, await lastItem(log, pk)));

/** Adds a commit as another release would. */
async function append(log, changes: object[], more = {}) {
  await log.table.put(commitItem(log.name, (await log.load()).revision + 1, changes, more));
}

const ramped = flagSchema.parse({
  name: 'ramped',
  enabled: true,
  strategies: [
    {
      name: 'canary',
      parameters: { percentage: 0 },
      ramp: { steps: [{ percentage: 50, at: '2099-01-01T00:00:00.000Z' }] },
    },
  ],
});

describe('a commit', () => {
  it('says who made it and why, and one of the first release says who', async () => {
    const set = await guidon.newSet();
    await append(set.log, [{ kind: 'flags', key: 'ramped', value: ramped }], { actor: 'ci' });
    const by = { kind: 'system', id: 'worker-1', name: 'Zoë' };
    const edit = (draft) => void draft.flags.clear();
    await guidon.services.store.set(set.log.name.slice(4)).write({ by, reason: 'Too "slow"', action: 'clear', edit });

    expect(await lastItem(set.log, set.log.commits)).toMatchObject({ by, actor: 'Zoë', reason: 'Too "slow"' });
    const [second, first] = (await set.get('/api/admin/history')).body.entries;
    expect(second).toMatchObject({ by, actor: 'Zoë', reason: 'Too "slow"' });
    expect([first.by, first.reason]).toEqual([keyActor('ci'), undefined]);
  });

  it('has format 2 only if a reader of format 1 would get it wrong', async () => {
    const set = await guidon.newSet();
    const formatAfter = async (writing) => {
      expect((await writing).status).toBe(200);
      return (await lastItem(set.log, set.log.commits)).format;
    };
    expect(await formatAfter(set.post(F, { name: 'f' }))).toBe(1);
    expect(await formatAfter(set.put(`${F}/f/ramp`, { steps: [{ percentage: 5 }] }))).toBe(2);
    expect(await formatAfter(set.post(`${F}/f/ramp/abort`))).toBe(1);
    await set.post(`/set/${set.name}/aliases`, { overrides: { f: true } });
    expect(await formatAfter(set.delete('/api/features/f'))).toBe(2);
  });

  it('has its ramps folded when it is read only if it has format 1', async () => {
    const set = await guidon.newSet();
    const long = expandRamps(ramped);
    await append(set.log, [{ kind: 'flags', key: 'ramped', value: long }]);
    expect((await set.stored()).content.flags.get('ramped')).toEqual(ramped);
    await append(set.log, [{ kind: 'flags', key: 'ramped', value: long }], { format: 2 });
    expect((await set.stored()).content.flags.get('ramped')).toEqual(long);
  });
});

describe.each([1, 2])('what a later release stored in format %i', (format) => {
  const constraint = { contextName: 'userId', operator: 'IN', values: ['ann'], note: { by: 'bob' } };
  const flag = {
    ...flagSchema.parse({ name: 'f', enabled: true }),
    owner: 'payments',
    strategies: [{ name: 'default', parameters: {}, constraints: [constraint], segments: [], variants: [], id: 7 }],
  };
  const proposal = { kind: 'proposals', key: 'p1', value: { state: 'open' } };

  async function newSet() {
    const set = await guidon.newSet();
    const removed = [
      { ...proposal, key: 'p0' },
      { kind: 'proposals', key: 'p0' },
    ];
    const by = { kind: 'person', id: '1', name: 'Ann' };
    await append(set.log, [{ kind: 'flags', key: 'f', value: flag }, proposal, removed[0]], { format, by });
    await append(set.log, [removed[1]], { format });
    return set;
  }

  it('stays out of every answer', async () => {
    const set = await newSet();
    const admin = ['features', 'state/export', 'history', 'events'].map((path) => `/api/admin/${path}`);
    for (const path of [...admin, '/api/client/features', '/api/frontend?userId=ann']) {
      const { status, text } = await set.get(path);
      expect([status, text.includes('"f"'), text.match(/owner|note|proposals/)], path).toEqual([200, true, null]);
    }
  });

  it('is kept through edits and checkpoints, until its flag is deleted', async () => {
    const set = await newSet();
    expect((await set.post(`${F}/f/toggle/off`)).status).toBe(200);
    const switchedOff = { kind: 'flags', key: 'f', value: { ...flag, enabled: false } };
    expect(await lastChanges(set.log, set.log.commits)).toEqual([switchedOff]);

    for (let revision = 4; revision <= 16; revision++) await set.seed([{ name: 'other', description: `${revision}` }]);
    expect(await lastChanges(set.log, set.log.checkpoints)).toEqual([switchedOff, expect.anything(), proposal]);
    expect((await lastItem(set.log, set.log.checkpoints)).format).toBe(2);
    expect([...(await set.stored()).carried.values()]).toEqual([switchedOff, proposal]);

    await set.delete('/api/features/f');
    await set.post(F, { name: 'f' });
    expect((await lastChanges(set.log, set.log.commits))[0].value).not.toHaveProperty('owner');
  });

  it('is kept on a ramp that is folded', async () => {
    const set = await guidon.newSet();
    await append(set.log, [{ kind: 'flags', key: 'ramped', value: { ...expandRamps(ramped), owner: 'web' } }]);
    const replica = guidon.services.store.set(set.log.name.slice(4));
    for (let revision = 2; revision <= 16; revision++) await put(replica, 'other', `${revision}`);
    expect((await lastChanges(set.log, set.log.checkpoints))[0].value).toEqual({ ...ramped, owner: 'web' });
  });

  it('is kept in the catalog', async () => {
    const { name } = await guidon.newSet();
    const { log } = guidon.services.store.catalog;
    const record = { ...(await log.load()).content.sets.get(name), protection: { approvals: 0 } };
    const webhook = { kind: 'webhooks', key: name, value: { format: 'slack' } };
    await append(log, [{ kind: 'sets', key: name, value: record }, webhook], { format });

    const changed = await guidon.patch(`/set/${name}`, { public: true });
    expect([changed.status, changed.text.includes('protection')]).toEqual([200, false]);
    while ((await log.load()).revision % 16 !== 0) await guidon.newKey('read');
    expect(await lastChanges(log, log.checkpoints)).toEqual(
      expect.arrayContaining([{ kind: 'sets', key: name, value: { ...record, public: true } }, webhook]),
    );
  });
});

describe('unknown fields in a list', () => {
  const shape = toShape(flagSchema);
  const canary = (percentage: number, id?: string) => ({ name: 'canary', parameters: { percentage }, id });
  const stored = { strategies: [canary(1, 'a'), { name: 'canary', parameters: { percentage: 2 } }, canary(3, 'c')] };

  it.each([
    ['follow items that move', [canary(3), canary(1), canary(2)], ['c', 'a', undefined]],
    ['stay with an item that is edited in place', [canary(1), canary(2), canary(30)], ['a', undefined, 'c']],
    [
      'follow an item that is edited and moved',
      [{ name: 'new' }, canary(10), canary(2), canary(3)],
      [undefined, 'a', undefined, 'c'],
    ],
    ['go with an item that is removed', [canary(2), canary(3)], [undefined, 'c']],
    ['do not pass to an item of another name', [{ name: 'new' }, canary(2), canary(3)], [undefined, undefined, 'c']],
    ['are not doubled with a copy', [canary(1), canary(1), canary(2), canary(3)], ['a', undefined, undefined, 'c']],
  ])('%s', (_, strategies, ids) => {
    const edited = knownPart({ strategies }, shape);
    const merged = withUnknownFields(edited, stored, shape);
    expect(merged.strategies.map(({ id }) => id)).toEqual(ids);
    expect(knownPart(merged, shape)).toEqual(edited);
  });

  it('may have any name', () => {
    const text = '{"__proto__":{"a":1},"constructor":2,"name":"f"}';
    expect(JSON.stringify(withUnknownFields({ name: 'f' }, JSON.parse(text), shape))).toBe(text);
  });
});
