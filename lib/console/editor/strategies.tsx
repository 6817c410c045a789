import type { VNode } from 'preact';
import type { Flag, Strategy } from '../../model/schemas.ts';
import { admitsAll } from '../flags/audience.ts';
import { placesOf } from '../release/strategy-places.ts';
import { Button } from '../ui/button.tsx';
import { Unlocked } from '../ui/fields.tsx';
import { Card } from '../ui/layout.tsx';
import { useRemarks, Within } from '../ui/remarks.tsx';
import type { Editing } from '../writing/draft-form.tsx';
import { StrategyEditor } from './strategy.tsx';

export function Strategies({ value: { name, strategies }, change }: Editing<Flag>): VNode {
  const put = (strategies: Strategy[]): void => change({ strategies });
  const blank = (): Strategy => ({ name: 'userWithId', parameters: {}, constraints: [], segments: [], variants: [] });
  const places = placesOf(strategies);
  const numberOf = (strategy: Strategy): number => (places.get(strategy) ?? 0) + 1;
  const isRemarked = useRemarks('strategies[').some(({ code }) => code === 'open_default');
  const open = !isRemarked && strategies.find((strategy) => admitsAll(strategy, Date.now()));

  function actionsFor(strategy: Strategy, position: number): VNode {
    const others = strategies.toSpliced(position, 1);
    const label = `strategy ${numberOf(strategy)}${strategy.ramp ? ' and its ramp' : ''}`;
    return (
      <div class="actions">
        <Button
          tone="quiet"
          icon="up"
          label={`Move ${label} up`}
          disabled={position === 0}
          onClick={() => put(others.toSpliced(position - 1, 0, strategy))}
        />
        <Button
          tone="quiet"
          icon="down"
          label={`Move ${label} down`}
          disabled={position === others.length}
          onClick={() => put(others.toSpliced(position + 1, 0, strategy))}
        />
        <Button tone="quiet" icon="cross" label={`Remove ${label}`} onClick={() => put(others)} />
      </div>
    );
  }

  return (
    <Card title="Strategies" about="While the flag is on, a user has it if any one strategy lets them in.">
      {open && strategies.length > 1 && (
        <p class="banner note">
          Strategy {numberOf(open)} lets everybody in, so the others cannot narrow who has the flag.
        </p>
      )}
      {strategies.map((strategy, index) => (
        <Within key={index} path={`strategies[${index}]`}>
          <StrategyEditor
            flag={name}
            place={numberOf(strategy)}
            value={strategy}
            change={(fields) => put(strategies.with(index, { ...strategy, ...fields }))}
            // The last one cannot go: a flag without strategies is on for everybody.
            actions={strategies.length > 1 && <Unlocked>{actionsFor(strategy, index)}</Unlocked>}
          />
        </Within>
      ))}
      <Unlocked>
        <Button icon="plus" onClick={() => put([...strategies, blank()])}>
          Add strategy
        </Button>
      </Unlocked>
    </Card>
  );
}
