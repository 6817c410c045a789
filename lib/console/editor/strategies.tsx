import type { VNode } from 'preact';
import type { Flag, Strategy } from '../../flags/model.ts';
import { isStep, percentageIn } from '../../release/read-ramp.ts';
import { Button } from '../ui/button.tsx';
import { Unlocked } from '../ui/fields.tsx';
import { Card } from '../ui/layout.tsx';
import type { Editing } from '../writing/draft-form.tsx';
import { StrategyEditor } from './strategy.tsx';

function admitsAll(strategy: Strategy): boolean {
  const { disabled, constraints, segments } = strategy;
  return !disabled && percentageIn(strategy) === 100 && constraints.length + segments.length === 0;
}

export function Strategies({ value: { name, strategies }, change }: Editing<Flag>): VNode {
  const put = (strategies: Strategy[]): void => change({ strategies });
  const blank: Strategy = { name: 'userWithId', parameters: {}, constraints: [], segments: [], variants: [] };
  const open = strategies.findIndex(admitsAll);

  function actionsFor(strategy: Strategy, index: number): VNode {
    const others = strategies.toSpliced(index, 1);
    const label = `strategy ${index + 1}`;
    return (
      <div class="actions">
        <Button
          tone="quiet"
          icon="up"
          label={`Move ${label} up`}
          disabled={index === 0}
          onClick={() => put(others.toSpliced(index - 1, 0, strategy))}
        />
        <Button
          tone="quiet"
          icon="down"
          label={`Move ${label} down`}
          disabled={index === others.length}
          onClick={() => put(others.toSpliced(index + 1, 0, strategy))}
        />
        <Button tone="quiet" icon="cross" label={`Remove ${label}`} onClick={() => put(others)} />
      </div>
    );
  }

  return (
    <Card title="Strategies" about="While the flag is on, a user has it if any one strategy lets them in.">
      {open !== -1 && strategies.length > 1 && (
        <p class="banner note">Strategy {open + 1} lets everybody in, so the others cannot narrow who has the flag.</p>
      )}
      {strategies.some(isStep) && (
        <p class="banner note">
          Each step of a ramp is a strategy of its own. A constraint added to one does not bind the others.
        </p>
      )}
      {strategies.map((strategy, index) => (
        <StrategyEditor
          key={index}
          flag={name}
          place={index + 1}
          value={strategy}
          change={(fields) => put(strategies.with(index, { ...strategy, ...fields }))}
          // The last one cannot go: a flag without strategies is on for everybody.
          actions={strategies.length > 1 && <Unlocked>{actionsFor(strategy, index)}</Unlocked>}
        />
      ))}
      <Unlocked>
        <Button icon="plus" onClick={() => put([...strategies, blank])}>
          Add strategy
        </Button>
      </Unlocked>
    </Card>
  );
}
