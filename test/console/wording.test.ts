import { expect, it } from 'vitest';
import { OPERATOR_CHOICES } from '../../lib/console/editor/operators.ts';
import { KINDS } from '../../lib/console/editor/strategy-kinds.ts';
import { fieldText, happeningText, segmentsWith, valueText } from '../../lib/console/release/in-words.ts';
import { ownDifferences } from '../../lib/console/writing/own-differences.ts';
import { OPERATORS } from '../../lib/engine/operators/table.ts';
import { STRATEGIES } from '../../lib/engine/strategies/table.ts';

it('has a form for every strategy and operator that the engine runs', () => {
  expect([...KINDS.keys()].sort()).toEqual([...STRATEGIES.keys()].sort());
  expect(OPERATOR_CHOICES.map(([operator]) => operator).sort()).toEqual([...OPERATORS.keys()].sort());
});

it('numbers the fields of a difference as the editor does', () => {
  expect(fieldText('strategies[0].parameters.rollout')).toBe('strategy 1 › rollout');
  expect(fieldText('strategies[1].constraints[2].values')).toBe('strategy 2 › constraint 3 › values');
});

it('words a whole strategy, and one that the server abridged', () => {
  const strategy = {
    name: 'canary',
    parameters: { percentage: 5, salt: 'x' },
    constraints: [{ contextName: 'plan', operator: 'IN', values: ['a', 'b'], inverted: true }, '… 3 more'],
    segments: [4],
    disabled: true,
  };
  expect(valueText('strategies[0]', strategy)).toBe(
    'Canary · 5% · salt x · if not (plan is one of a, b) · if … 3 more · only in segment 4 · disabled',
  );
});

it('names the segments that a strategy gains and loses, also one that the same change removes', () => {
  const gone = { kind: 'segment', name: 'beta', differences: [{ type: 'value', field: 'id', before: 2 }] };
  const [difference] = ownDifferences({ strategies: [{ segments: [2] }] }, { strategies: [{ segments: [1] }] });
  const known = segmentsWith([gone], [{ id: 1, name: 'staff' }]);
  expect(happeningText(difference, known)).toBe('added "staff"; removed "beta"');
});

it('lists what a draft changes, and not the items that only moved up', () => {
  const before = { description: 'old', strategies: [{ name: 'a' }, { name: 'b' }] };
  expect(ownDifferences(before, { description: 'new', strategies: [{ name: 'b' }] })).toEqual([
    { type: 'value', field: 'description', before: 'old', after: 'new' },
    { type: 'value', field: 'strategies[0]', before: { name: 'a' } },
  ]);
});
