import type { VNode } from 'preact';
import type { Flag, Strategy } from '../../model/schemas.ts';
import { admitsAll } from '../flags/audience.ts';
import { isStep, rampBase } from '../release/long-ramp.ts';
import { Button } from '../ui/button.tsx';
import { Unlocked } from '../ui/fields.tsx';
import { Card } from '../ui/layout.tsx';
import type { Editing } from '../writing/draft-form.tsx';
import { StepSummary, StrategyEditor } from './strategy.tsx';

/** The places of the strategies, in the groups that move and go together: a ramp's steps stay with their rollout. */
function blocksOf(strategies: Strategy[]): number[][] {
  const base = rampBase({ strategies });
  const steps = [...strategies.entries()].flatMap(([index, strategy]) => (base && isStep(strategy) ? index : []));
  return strategies.flatMap((strategy, index) =>
    steps.includes(index) ? [] : [strategy === base ? [index, ...steps] : [index]],
  );
}

export function Strategies({ value: { name, strategies }, change }: Editing<Flag>): VNode {
  const put = (strategies: Strategy[]): void => change({ strategies });
  const arrange = (blocks: number[][]): void => put(blocks.flat().flatMap((index) => strategies[index] ?? []));
  const blank: Strategy = { name: 'userWithId', parameters: {}, constraints: [], segments: [], variants: [] };
  const open = strategies.findIndex(admitsAll);
  const blocks = blocksOf(strategies);

  function actionsFor(block: number[], place: number): VNode {
    const position = blocks.indexOf(block);
    const others = blocks.toSpliced(position, 1);
    const label = `strategy ${place}${block.length > 1 ? ' and its ramp' : ''}`;
    return (
      <div class="actions">
        <Button
          tone="quiet"
          icon="up"
          label={`Move ${label} up`}
          disabled={position === 0}
          onClick={() => arrange(others.toSpliced(position - 1, 0, block))}
        />
        <Button
          tone="quiet"
          icon="down"
          label={`Move ${label} down`}
          disabled={position === others.length}
          onClick={() => arrange(others.toSpliced(position + 1, 0, block))}
        />
        <Button tone="quiet" icon="cross" label={`Remove ${label}`} onClick={() => arrange(others)} />
      </div>
    );
  }

  return (
    <Card title="Strategies" about="While the flag is on, a user has it if any one strategy lets them in.">
      {open !== -1 && strategies.length > 1 && (
        <p class="banner note">Strategy {open + 1} lets everybody in, so the others cannot narrow who has the flag.</p>
      )}
      {strategies.map((strategy, index) => {
        const block = blocks.find(([first]) => first === index);
        if (!block) return <StepSummary key={index} place={index + 1} step={strategy} />;
        return (
          <StrategyEditor
            key={index}
            flag={name}
            place={index + 1}
            isRamped={block.length > 1}
            value={strategy}
            change={(fields) => put(strategies.with(index, { ...strategy, ...fields }))}
            // The last one cannot go: a flag without strategies is on for everybody.
            actions={blocks.length > 1 && <Unlocked>{actionsFor(block, index + 1)}</Unlocked>}
          />
        );
      })}
      <Unlocked>
        <Button icon="plus" onClick={() => put([...strategies, blank])}>
          Add strategy
        </Button>
      </Unlocked>
    </Card>
  );
}
