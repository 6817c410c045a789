import { expect, test } from 'vitest';
import { explain } from '../../lib/engine/explain.ts';
import { explanationSchema } from '../../lib/model/explain-schema.ts';
import { constrained, NOW, setOf, using } from './sets.ts';

const PRO = { contextName: 'plan', operator: 'IN', values: ['pro'] };

async function explained(set, context = {}, question = {}) {
  const runScript = async () => ({ on: true, logs: ['hello'] });
  const [explanation] = await explain(set, [set.get('f')], { context, now: NOW, ...question }, runScript);
  expect(explanationSchema.parse(explanation)).toEqual(explanation);
  return explanation;
}

test('the steps show each dependency, strategy, constraint, segment, bucket and the variant', async () => {
  const flag = {
    dependencies: [{ feature: 'p' }],
    variants: [{ name: 'a', weight: 1 }],
    strategies: [
      { name: 'default', constraints: [PRO], segments: [1] },
      { name: 'default', disabled: true },
      { name: 'canary', parameters: { percentage: 20 } },
      { name: 'default' },
    ],
  };
  const set = setOf([flag, { name: 'p' }], { segments: [{ id: 1, constraints: [{ ...PRO, inverted: true }] }] });
  const { steps } = await explained(set, { userId: 'me2', properties: { plan: 'free' } });
  expect(steps).toMatchObject([
    { kind: 'enabled', outcome: 'pass' },
    { kind: 'dependency', outcome: 'pass', name: 'p', checks: [] },
    {
      index: 0,
      outcome: 'fail',
      checks: [
        { kind: 'constraint', outcome: 'fail', seen: 'free' },
        { kind: 'constraint', outcome: 'pass', segment: 1 },
        { kind: 'segment', outcome: 'pass', segment: 1 },
      ],
    },
    { index: 1, outcome: 'skipped' },
    { index: 2, outcome: 'pass', checks: [{ seen: 'me2', bucket: 13, threshold: 20 }] },
    { index: 3, outcome: 'skipped' },
    { kind: 'variant', name: 'a', bucket: 1 },
  ]);
});

test("a script's logs are shown once", async () => {
  const { steps } = await explained(setOf([using('script', { script: 'x' })]));
  expect(steps).toMatchObject([{ kind: 'enabled' }, { outcome: 'pass', checks: [{ logs: ['hello'] }] }]);
});

test.each([
  [{}, 'On because the strategy "default" passes.'],
  [{ enabled: false }, 'Off because the flag is disabled.'],
  [{ dependencies: [{ feature: 'p', enabled: false }] }, 'Off because the parent "p" must be off, and is on.'],
  [constrained(PRO), 'Off because the strategy "default" does not pass (wanted: plan IN ["pro"]; seen: "free").'],
  [
    using('canary', { percentage: 5 }),
    'Off because the strategy "canary" does not pass (5% by userId: bucket 13 is outside).',
  ],
  [using('default', {}, { disabled: true }), 'Off because all its strategies are disabled.'],
  [
    using('canary'),
    'Off because a rule cannot be evaluated: "percentage" must be a number from 0 to 100, but it is missing.',
  ],
])('the summary names the cause, at every call: %#', async (flag, summary) => {
  const set = setOf([flag, { name: 'p' }]);
  const context = { userId: 'me2', properties: { plan: 'free' } };
  expect([await explained(set, context), await explained(set, context)]).toMatchObject([{ summary }, { summary }]);
});

test('an override is the cause', async () => {
  const overrides = new Map([['f', { on: false, source: 'alias' }]]);
  expect((await explained(setOf([{}]), {}, { overrides })).summary).toBe('Off because the alias pins it off.');
});
