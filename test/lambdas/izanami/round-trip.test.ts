import { describe, expect, test } from 'vitest';
import { script } from '../../scripts/script-fixtures.ts';
import { useGuidon } from '../../support/guidon.ts';
import { feature, flagWith, pathOf, RULES, storedFlag } from './features.ts';

const guidon = useGuidon();

const unseen = {
  description: 'Kept',
  project: 'shop',
  stale: true,
  tags: [{ type: 'simple', value: 'web' }],
  variants: [{ name: 'red', weight: 1000 }],
  requestToggle: { versions: 2, defaultVersion: 1, overridable: true },
  expiresAt: '2031-01-01T00:00:00Z',
};
const titled = { title: 'Staff', variants: [{ name: 'blue', weight: 1000 }] };
const pro = { contextName: 'plan', operator: 'IN', values: ['pro'] };

const expressible = [
  flagWith('plain', 'default', JSON.parse('{"__proto__":{"a":1},"n":null,"broken":"\\ufffd"}'), unseen),
  flagWith('fraction', 'releaseDate', { at: '2030-07-01T10:00:00.123456+02:00', note: 'x' }, unseen),
  flagWith('repeated', 'dateRange', { from: '2030-10-27T00:45:00Z', to: '2030-10-27T01:15:00.5Z' }),
  flagWith('ancient', 'releaseDate', { at: '1800-01-01T00:00:00Z' }),
  flagWith('hours', 'hourRange', { start: '9:05', end: '24:00', timeZone: 'Europe/London' }),
  flagWith('share', 'izanamiPercentage', { percentage: '60' }),
  { name: 'listed', strategies: [{ name: 'userWithId', parameters: { userIds: 'ann , bob,,' }, ...titled }] },
  flagWith('nobody', 'userWithId', {}),
  flagWith('untyped', 'script', { script: script('enabled()').script }),
  flagWith('numbered', 'globalScript', { ref: 7 }),
];
const inexpressible = [
  flagWith('canary', 'canary', { percentage: 10 }, unseen),
  flagWith('custom', 'byMoonPhase', { phase: 'full' }),
  flagWith('tokyo', 'hourRange', { start: '9:00', end: '17:00', timeZone: 'Asia/Tokyo' }),
  flagWith('half', 'izanamiPercentage', { percentage: 12.5 }),
  flagWith('undated', 'releaseDate', { at: 'soon' }),
  { name: 'child', dependencies: [{ feature: 'plain' }] },
  { name: 'constrained', strategies: [{ name: 'default', constraints: [pro] }] },
  { name: 'paused', strategies: [{ name: 'default', disabled: true }] },
  { name: 'two', strategies: [{ name: 'default' }, { name: 'default' }] },
];

function richSet() {
  const flags = [
    ...expressible,
    ...inexpressible,
    { name: 'archived', archived: true, dependencies: [{ feature: 'plain' }] },
  ];
  return guidon.newSet({ flags, timeZone: 'Europe/London' });
}

test('rules that Izanami cannot express are shown as the global script guidon:rules', async () => {
  const { results } = (await (await richSet()).get('/api/features?pageSize=100')).body;
  const hidden = results.filter(({ parameters }) => parameters?.ref === RULES.parameters.ref);
  expect(hidden.map(({ id }) => id)).toEqual(inexpressible.map(({ name }) => name).sort());
});

test('what is read and written back makes no commit, by any route', async () => {
  const set = await richSet();
  const { revision } = await set.stored();
  const answers = [
    await set.post('/api/features.ndjson?strategy=Replace', (await set.get('/api/features.ndjson')).text),
  ];
  for (const shown of (await set.get('/api/features?pageSize=100&active=true')).body.results) {
    answers.push(await set.put(pathOf(shown.id), shown), await set.patch(pathOf(shown.id), []));
  }
  expect(answers.filter(({ status }) => status !== 200)).toEqual([]);
  expect((await set.stored()).revision).toBe(revision);
});

test('a download tells the halves of a repeated hour apart, so another set can take it', async () => {
  const { text } = await (await richSet()).get('/api/features.ndjson?pattern=repeated');
  const other = await guidon.newSet({ timeZone: 'Europe/London' });
  await other.post('/api/features.ndjson', text);
  const { parameters } = (await storedFlag(other, 'repeated')).strategies[0];
  expect(parameters).toEqual({ from: '2030-10-27T00:45:00.000Z', to: '2030-10-27T01:15:00.500Z' });
});

describe('an edit changes only what was edited', () => {
  test('switching any flag', async () => {
    const set = await richSet();
    for (const { name } of [...expressible, ...inexpressible]) {
      const before = await storedFlag(set, name);
      await set.patch(pathOf(name), [{ op: 'replace', path: '/enabled', value: !before.enabled }]);
      expect(await storedFlag(set, name)).toEqual({ ...before, enabled: !before.enabled });
    }
  });

  test.each([
    ['repeated', 'to', '2030-12-01 00:00', { to: '2030-12-01T00:00:00.000Z' }],
    ['fraction', 'releaseDate', '01/07/2030 09:00', {}],
    ['hours', 'endDate', '17:00', { end: '17:00' }],
    ['hours', 'endAt', '17:00', { end: '17:00' }],
    ['listed', 'customers/0', 'cy', { userIds: 'cy,bob' }],
  ])('%s: setting %s to %s', async (name, field, value, change) => {
    const set = await richSet();
    const expected = structuredClone(await storedFlag(set, name));
    Object.assign(expected.strategies[0].parameters, change);
    expect((await set.patch(pathOf(name), [{ op: 'replace', path: `/parameters/${field}`, value }])).status).toBe(200);
    expect(await storedFlag(set, name)).toEqual(expected);
  });

  test('another strategy replaces the rules and keeps the rest', async () => {
    const set = await richSet();
    const before = await storedFlag(set, 'canary');
    for (const id of ['canary', 'listed']) await set.put(pathOf(id), feature(id, 'PERCENTAGE', { percentage: 5 }));
    const strategy = { ...before.strategies[0], name: 'izanamiPercentage', parameters: { percentage: 5 } };
    expect(await storedFlag(set, 'canary')).toEqual({ ...before, strategies: [strategy] });
    expect((await storedFlag(set, 'listed')).strategies).toEqual([{ ...strategy, ...titled }]);
  });

  test('a description goes when a patch removes it', async () => {
    const set = await richSet();
    expect((await set.patch(pathOf('canary'), [{ op: 'remove', path: 'description' }])).body).toEqual({
      ...feature('canary'),
      ...RULES,
    });
  });

  test('a rename keeps everything, and dependents follow', async () => {
    const set = await richSet();
    const before = await storedFlag(set, 'plain');
    const shown = (await set.get(pathOf('plain'))).body;
    for (const id of ['share', 'archived']) {
      expect((await set.put(pathOf('plain'), { ...shown, id })).body.errors[0].message).toBe('error.data.exists');
    }
    expect((await set.put(pathOf('plain'), { ...shown, id: 'new' })).status).toBe(200);
    expect(await storedFlag(set, 'new')).toEqual({ ...before, name: 'new' });
    expect(await storedFlag(set, 'plain')).toBeUndefined();
    for (const name of ['child', 'archived'])
      expect((await storedFlag(set, name)).dependencies).toEqual([{ feature: 'new' }]);
    expect((await set.delete(pathOf('new'))).status).toBe(409);
  });
});
