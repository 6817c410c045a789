import { describe, expect, it } from 'vitest';
import { useGuidon } from '../support/guidon.ts';
import { succeeds } from './examples.ts';
import { times } from './samples.ts';

const guidon = useGuidon({ demo: false });

const IMPORT = '/api/admin/state/import';
const constrained = (constraint: object) => [
  { name: 'default', constraints: [{ contextName: 'userId', ...constraint }] },
];

describe('a long context value', () => {
  it.each([
    [
      'searched for many parts',
      1,
      { strategies: constrained({ operator: 'STR_CONTAINS', values: times(5000, String) }) },
    ],
    ['held against a large pattern', 1, { strategies: constrained({ operator: 'REGEX', value: '[ab]{1000}c' }) }],
    [
      'hashed for many rollouts',
      50,
      { strategies: times(100, () => ({ name: 'canary', parameters: { percentage: 1 } })) },
    ],
    ['hashed for many variants', 5000, { variants: [{ name: 'v', weight: 1 }] }],
  ])('is refused before it is %s, and an ordinary one is not', async (_, count, fields) => {
    const set = await guidon.newSet({
      flags: times(count, (index) => ({ name: `f${index}`, enabled: true, ...fields })),
    });
    const ask = (length: number) => set.post(`/set/${set.name}/evaluate`, { context: { userId: 'a'.repeat(length) } });
    expect(await ask(32_000)).toMatchObject({ status: 413, body: { code: 'context_work_limit' } });
    const inOfrep = await set.post('/ofrep/v1/evaluate/flags', { context: { userId: 'a'.repeat(32_000) } });
    expect(inOfrep.body.errorCode).toBe('INVALID_CONTEXT');
    await succeeds(ask(512));
  });

  it('is taken where the rules make little work of it', async () => {
    const strategies = constrained({ operator: 'REGEX', value: '@example\\.com$' });
    const set = await guidon.newSet({ flags: [{ name: 'f', enabled: true, strategies }] });
    const { body } = await set.post(`/set/${set.name}/evaluate`, {
      context: { userId: '@example.com'.padStart(32_000) },
    });
    expect(body.features).toEqual([{ name: 'f' }]);
  });
});

describe('a body with more faults than can be gathered', () => {
  const flag = { name: 'f', strategies: [{ name: 'default', constraints: times(50_000, () => ({})) }] };
  flag.strategies.push(...flag.strategies);

  // A file's reader stops at the first empty object. A request's flag is weighed first.
  it.each([
    ['/api/admin/features', flag, 413],
    [IMPORT, { features: [flag] }, 400],
    ['/api/admin/apply', { guidon: 1, features: [flag] }, 400],
    ['/api/admin/diff', { source: 'default', flags: times(200_000, () => ({})) }, 400],
  ])('is refused by %s', async (path, body, status) => {
    expect((await guidon.post(path, body)).status).toBe(status);
  });
});

describe('the reader of flag files', () => {
  it.each([
    ['a megabyte of spaces in a percentage', 'canary', { percentage: `1${' '.repeat(1e6)}!` }],
    ['more slips than a call takes arguments', 'userWithId', { userIds: times(200_000, () => 'a b') }],
  ])('reads %s, and the flag is refused for its size', async (_, name, parameters) => {
    const features = [{ name: 'f', strategies: [{ name, parameters }] }];
    expect((await guidon.post('/api/admin/apply', { guidon: 1, features })).body.code).toBe('flag_size_limit');
  });

  it('refuses a megabyte of digits that is no number', async () => {
    const { body } = await guidon.post('/api/admin/apply', { guidon: 1, segments: [{ id: `${'1'.repeat(1e6)}!` }] });
    expect(body.message).toContain('segments[0].id must be a number');
  });
});

describe('the highest segment id', () => {
  const id = Number.MAX_SAFE_INTEGER;
  const holding = (name: string) => ({
    guidon: 1,
    features: [{ name, strategies: [{ name: 'default', segments: [id] }] }],
    segments: [{ id, name, constraints: [] }],
  });

  it('leaves ids for segments that are created, imported or promoted after it', async () => {
    const [set, source] = [await guidon.newSet(), await guidon.newSet()];
    await succeeds(source.post(IMPORT, holding('promoted')));
    await succeeds(set.post(IMPORT, holding('first')));

    await succeeds(set.post('/api/admin/segments', { name: 'created', constraints: [] }));
    await succeeds(set.post(IMPORT, holding('imported')));
    const { preview } = (await succeeds(set.post('/api/admin/diff', { source: source.name }))).body;
    await succeeds(set.post('/api/admin/promote', { source: source.name, preview }));

    const { segments } = (await set.get('/api/admin/segments')).body;
    expect(segments.map(({ id, name }) => `${id} ${name}`)).toEqual([
      '1 created',
      '2 imported',
      '3 promoted',
      `${id} first`,
    ]);
  });
});
