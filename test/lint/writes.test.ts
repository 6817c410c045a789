import { describe, expect, it } from 'vitest';
import { useGuidon } from '../support/guidon.ts';

const guidon = useGuidon({ demo: false });

const F = '/api/admin/features';
const PASTED = { name: 'userWithId', parameters: { userIds: 'ann;bob' } };
const PRO = { contextName: 'plan', operator: 'IN', values: ['pro'] };

function codesOf({ status, text, headers }) {
  expect(status, text).toBeLessThan(300);
  return headers.get('x-warning-codes')?.split(', ') ?? [];
}

describe('a likely mistake is stored, with a warning', () => {
  const flag = { name: 'f', strategies: [PASTED] };
  const customers = { id: 'f', activationStrategy: 'CUSTOMERS_LIST', parameters: { customers: ['ann;bob'] } };

  it.each([
    ['Unleash', 'pasted_list', (set) => set.post(F, flag)],
    ["Unleash's import", 'pasted_list', (set) => set.post('/api/admin/state/import', { version: 1, features: [flag] })],
    ['apply', 'pasted_list', (set) => set.post('/api/admin/apply', { guidon: 1, features: [flag] })],
    ['Izanami', 'pasted_list', (set) => set.post('/api/features', customers)],
    ["Izanami's upload", 'pasted_list', (set) => set.post('/api/features.ndjson', JSON.stringify(customers))],
    [
      'Flipper',
      'lookalike_name',
      async (set) => {
        const { features, ETag } = (await set.get(`/set/${set.name}`)).body;
        const body = { features: { ...features, f: { pctUsers: 0 } } };
        return set.put(`/set/${set.name}`, body, { headers: { 'if-match': ETag } });
      },
    ],
  ])('through %s', async (_, code, write) => {
    const set = await guidon.newSet({ flags: code === 'lookalike_name' ? [{ name: 'F' }] : [] });
    expect(codesOf(await write(set))).toContain(code);
    expect((await set.stored()).content.flags.has('f')).toBe(true);
  });
});

it('a finding has its code, subject and path, and so has a rule that cannot be evaluated', async () => {
  const set = await guidon.newSet();
  const features = [
    { name: 'f', strategies: [{ name: 'byTenant' }, { name: 'canary', parameters: { percentage: 2.5 } }] },
  ];
  const subject = { kind: 'flag', name: 'f' };
  expect((await set.post('/api/admin/apply', { guidon: 1, features })).body.findings).toMatchObject([
    { code: 'custom_strategy', subject, path: 'strategies[0].name' },
    { code: 'fraction', subject, path: 'strategies[1].parameters.percentage' },
  ]);
});

it('only what an edit brings in is warned of', async () => {
  const set = await guidon.newSet({ flags: [{ name: 'f', strategies: [PASTED] }] });
  const put = async (...strategies) => codesOf(await set.put(`${F}/f`, { name: 'f', strategies }));
  expect(await put({ name: 'default', constraints: [PRO] }, PASTED)).toEqual([]);
  expect(await put(PASTED, PASTED)).toEqual(['pasted_list']);
  expect(codesOf(await set.post(`${F}/f/toggle/on`))).toEqual([]);
});

describe('a flag that was left alone is warned of', () => {
  const apply = async (set, document) => {
    const { findings } = (await set.post('/api/admin/apply', { guidon: 1, features: [], ...document })).body;
    return findings.filter(({ subject }) => subject.name === 'f').map(({ code }) => code);
  };

  it('when its parent loses the variant, or gains a parent', async () => {
    const parent = (variant, rest = {}) => ({ name: 'p', variants: [{ name: variant, weight: 1 }], ...rest });
    const child = { name: 'f', dependencies: [{ feature: 'p', variants: ['a'] }] };
    const set = await guidon.newSet({ flags: [parent('a'), child, { name: 'top' }] });
    expect(await apply(set, { features: [parent('b')] })).toEqual(['unknown_variant']);
    const nested = parent('b', { dependencies: [{ feature: 'top' }] });
    expect(await apply(set, { features: [nested] })).toEqual(['nested_dependency']);
  });

  it('when its segment is emptied, or comes to contradict it', async () => {
    const set = await guidon.newSet();
    const segment = (...constraints) => ({ segments: [{ id: 1, name: 's', constraints }] });
    const features = [{ name: 'f', strategies: [{ name: 'default', segments: [1], constraints: [PRO] }] }];
    expect(await apply(set, { features, ...segment(PRO) })).toEqual([]);
    expect(await apply(set, segment())).toEqual(['empty_segment']);
    expect(await apply(set, segment({ ...PRO, values: ['free'] }))).toEqual(['contradiction']);
  });

  it('when its global script can no longer run, or is deleted', async () => {
    const strategies = [{ name: 'globalScript', parameters: { ref: 's' } }];
    const set = await guidon.newSet({ flags: [{ name: 'f', strategies }] });
    const script = (type) => ({ id: 's', name: 's', description: '', source: { type, script: '' } });
    await set.edit((draft) => void draft.scripts.set('s', script('javascript')));
    expect(await apply(set, { scripts: [script('scala')] })).toEqual(['script_language']);
    expect(codesOf(await set.delete('/api/scripts/s'))).toEqual(['script_removed']);
  });
});
