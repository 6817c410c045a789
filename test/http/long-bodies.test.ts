import { describe, expect, it } from 'vitest';
import { abridgeJson } from '../../lib/http/abridge-json.ts';
import { LIMITS } from '../../lib/model/limits.ts';
import { times } from '../robustness/samples.ts';
import { useGuidon } from '../support/guidon.ts';

const guidon = useGuidon({ demo: false });
const wide = (count: number) => Object.fromEntries(times(count, (index) => [`k${index}`, 1]));

describe('abridgeJson', () => {
  it('keeps the start of a wide object, and all that is around it', () => {
    const { a, b } = JSON.parse(abridgeJson(JSON.stringify({ a: { ...wide(70_000), z: ['}', {}] }, b: [1, '\\'] })));
    expect([Object.keys(a).length, b]).toEqual([60_000, [1, '\\']]);
  });

  it('empties a value that is nested too deeply', () => {
    const nested = (depth: number) => '['.repeat(depth) + ']'.repeat(depth);
    expect(abridgeJson(nested(1000))).toBe(nested(LIMITS.nesting + 1));
    expect(abridgeJson(nested(LIMITS.nesting))).toBeUndefined();
  });

  it('leaves long lists and texts alone', () => {
    expect(abridgeJson(JSON.stringify({ a: times(70_000, () => 1), b: '",{'.repeat(70_000) }))).toBeUndefined();
  });
});

describe('a long body', () => {
  it('is read to its end where unknown fields are ignored', async () => {
    const set = await guidon.newSet({ flags: [{ name: 'f' }] });
    const toggles = { ...wide(70_000), f: { yes: 3 } };
    expect((await set.post('/api/client/metrics', { ...wide(70_000), bucket: { toggles } })).status).toBe(202);
    expect((await set.get('/api/admin/usage/f')).text).toContain('"yes":3');
    expect((await set.post('/api/admin/features', { createdBy: wide(70_000), name: 'g' })).body.name).toBe('g');
  });

  it('is refused for its unknown fields, and not for a required one that comes after them', async () => {
    const { status, body } = await guidon.post('/api/admin/features', { ...wide(70_000), name: 'f' });
    expect([status, body.message]).toEqual([400, expect.stringMatching(/^Invalid body. Unrecognized keys: "k0"/)]);
  });

  it('may be what SDKs got of a flag whose segments are larger than a flag may be', async () => {
    const set = await guidon.newSet();
    const values = times(100_000, (id) => `u${id}`);
    await set.post('/api/admin/segments', { name: 's', constraints: [{ contextName: 'a', operator: 'IN', values }] });
    const strategies = times(4, (index) => ({
      name: 'userWithId',
      parameters: { userIds: `u${index}` },
      segments: [1],
    }));
    await set.post('/api/admin/features', { name: 'f', strategies });
    const served = await set.get('/api/client/features/f');
    expect(served.text.length).toBeGreaterThan(10 * LIMITS.flagBytes);

    const { body } = await set.put('/api/admin/features/f', { ...served.body, description: 'Edited' });
    expect([body.description, body.strategies[0].segments]).toEqual(['Edited', [1]]);
  });
});
