import { expect, test } from 'vitest';
import { measureReach } from '../../lib/engine/reach.ts';
import { NOW, setOf } from './sets.ts';

const canary = (percentage, salt = '', constraints = []) => ({
  name: 'canary',
  parameters: { percentage, salt },
  constraints,
});
const after = (year) => [{ contextName: 'currentTime', operator: 'DATE_AFTER', value: `${year}-01-01T00:00:00Z` }];
const ANN = { name: 'userWithId', parameters: { userIds: 'ann' } };
const PRO = [{ contextName: 'plan', operator: 'IN', values: ['pro'] }];

function reach(flags, overrides) {
  const set = setOf(flags);
  return measureReach(set, set.get('f'), NOW, overrides);
}

test.each([
  ['everybody', [{ name: 'default' }, ANN], 100, false],
  ['nobody', [canary(0), { name: 'userWithId' }, { name: 'custom' }], 0, false],
  ['a rollout and a list', [canary(29), ANN], 29, true],
  ['a rollout within a plan', [canary(50, '', PRO)], 0, true],
  ['a script', [{ name: 'script', parameters: { script: 'x' } }], 0, true],
  ['a ramp', [canary(5), canary(25, '', after(2030)), canary(100, '', after(2031))], 25, false],
  ['two independent rollouts', [canary(50), canary(50, 'x')], 75, false],
  ['a date to come', [{ name: 'releaseDate', parameters: { at: '2031-01-01T00:00:00Z' } }], 0, false],
])('the reach of %s', (_name, strategies, share, targeted) => {
  expect(reach([{ strategies }])).toEqual({ share, targeted });
});

test.each([
  ['on the same hash', { strategies: [canary(50)] }, {}, 10, false],
  ['on another hash', { strategies: [canary(50, 'x')] }, {}, 5, false],
  ['that must be off', { strategies: [canary(4)] }, { enabled: false }, 6, false],
  ['that must be off and never is for these users', { strategies: [canary(50)] }, { enabled: false }, 0, false],
  ['for a list', { strategies: [ANN] }, {}, 0, true],
  ['that is disabled', { enabled: false }, {}, 0, false],
  [
    'with variants',
    {
      variants: [
        { name: 'a', weight: 1 },
        { name: 'b', weight: 3 },
      ],
    },
    { variants: ['a'] },
    2.5,
    false,
  ],
])('a tenth of users, under a parent %s', (_name, parent, wanted, share, targeted) => {
  const child = { strategies: [canary(10)], dependencies: [{ feature: 'p', ...wanted }] };
  expect(reach([child, { name: 'p', ...parent }])).toEqual({ share, targeted });
});

test('pins count, on the flag and on its parent', () => {
  const flags = [
    { strategies: [canary(10)], dependencies: [{ feature: 'p' }] },
    { name: 'p', enabled: false },
  ];
  const pinned = (name) => reach(flags, new Map([[name, { on: true, source: 'alias' }]])).share;
  expect([pinned('f'), pinned('p'), pinned('other')]).toEqual([100, 10, 0]);
});
